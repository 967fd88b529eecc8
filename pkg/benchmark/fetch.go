package benchmark

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"
)

// URL returns where the set's authors publish it.
func (s Set) URL() string {
	if s == WTSDS {
		return "https://www.cicirello.org/datasets/wtsds/wtsds-instances.zip"
	}
	return "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/" + string(s) + ".txt"
}

const downloadTimeout = 2 * time.Minute

// Fetch downloads a set, verifies it and puts it into the cache.
func (c Cache) Fetch(ctx context.Context, set Set) error {
	if err := set.Check(); err != nil {
		return err
	}
	address, file := set.URL(), path.Base(set.URL())
	if c.Mirror != "" {
		address = strings.TrimSuffix(c.Mirror, "/") + "/" + file
	}
	if c.Notify != nil {
		c.Notify("downloading " + address)
	}
	var found finds
	var sets []Set
	content, err := download(ctx, address)
	if err == nil {
		err = found.scanDownload(file, content)
	}
	if err == nil {
		sets, err = c.keep(&found)
	}
	if err == nil && !slices.Contains(sets, set) {
		err = errors.New("it holds another set")
	}
	if err != nil {
		return fmt.Errorf("cannot download the %s benchmark: %w\nGet %s by other means, then run: wtgrid instances import %s", set, err, set.URL(), file)
	}
	return nil
}

func download(ctx context.Context, address string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, downloadTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		return nil, urlErr.Err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %s", response.Status)
	}
	content, err := io.ReadAll(io.LimitReader(response.Body, maxArchiveBytes+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("the download was cut off: %w", err)
	case len(content) > maxArchiveBytes:
		return nil, fmt.Errorf("the download is larger than the limit of %d MiB", maxArchiveBytes>>20)
	}
	return content, nil
}
