// The coordinator renders and escapes everything; this only fetches it again.
let shown = "";

async function refresh() {
  let answered = false;
  try {
    // The base leaves out any user name and password in the page's address, which fetch refuses.
    const url = new URL("state" + location.search, location.origin + location.pathname);
    const response = await fetch(url, { cache: "no-store" });
    const state = await response.text();
    answered = response.ok;
    if (answered && state !== shown) {
      shown = state;
      document.getElementById("state").innerHTML = state;
    }
  } catch {
    // The notice below says so.
  }
  document.getElementById("offline").hidden = answered;
  setTimeout(refresh, 1000);
}

setTimeout(refresh, 1000);
