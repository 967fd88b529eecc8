// The coordinator renders and escapes everything; this only fetches it again.
let shown = "";

async function refresh() {
  let answered = false;
  try {
    const response = await fetch(new URL("state" + location.search, location.origin + location.pathname), { cache: "no-store" });
    const state = await response.text();
    answered = response.ok;
    if (answered && state !== shown) {
      document.getElementById("state").innerHTML = shown = state;
    }
  } catch {
    // The notice below says so.
  }
  document.getElementById("offline").hidden = answered;
  setTimeout(refresh, 1000);
}

setTimeout(refresh, 1000);
