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

// URL returns where the set's authors publish it, or "" if there is no dependable address.
func (s Set) URL() string {
	switch s {
	case WTSDS:
		return "https://www.cicirello.org/datasets/wtsds/wtsds-instances.zip"
	case RubinGagne, WTSDSLarge:
		return ""
	}
	return "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/" + string(s) + ".txt"
}

func (s Set) fileName() string {
	if s.URL() == "" {
		return string(s) + ".zip" // on a mirror
	}
	return path.Base(s.URL())
}

const rubinGagneAdvice = "Copies of its files, PROB401.TXT to PROB858.TXT, are in these repositories:\n" +
	"  15 to 45 jobs: github.com/ethicnology/uqac-852-metaheuristics\n" +
	"  55 to 85 jobs: github.com/mateastanisic/abc-algorithm-for-smsp-with-sequence-dependant-setup-times\n" +
	"Get them, then run for each: wtgrid instances import FOLDER-OR-ZIP"

const downloadTimeout = 2 * time.Minute

// Fetch downloads a set, verifies it and puts it into the cache. For WTSDSLarge there is nothing to do.
func (c Cache) Fetch(ctx context.Context, set Set) error {
	if err := set.Check(); err != nil {
		return err
	}
	if set == WTSDSLarge {
		return nil
	}
	advice := fmt.Sprintf("Get %s by other means, then run: wtgrid instances import %s", set.URL(), set.fileName())
	if set == RubinGagne {
		advice = rubinGagneAdvice
	}
	if err := c.fetch(ctx, set); err != nil {
		return fmt.Errorf("cannot download the %s benchmark: %w\n%s", set, err, advice)
	}
	return nil
}

func (c Cache) fetch(ctx context.Context, set Set) error {
	address := set.URL()
	if c.Mirror != "" {
		address = strings.TrimSuffix(c.Mirror, "/") + "/" + set.fileName()
	}
	if address == "" {
		return errors.New("it has no dependable address")
	}
	c.notify("downloading " + address)
	content, err := download(ctx, address)
	if err != nil {
		return err
	}

	found := newScanner()
	if err := found.scanFileOrZip(set.fileName(), content); err != nil {
		return err
	}
	sets, err := c.putWholeSets(found)
	if err != nil {
		return err
	}
	if !slices.Contains(sets, set) {
		return errors.New("it holds another set")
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
		err = urlErr.Err // without the address, which the user has just been told
	}
	if err != nil {
		return nil, err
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
