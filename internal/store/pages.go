package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	bolt "go.etcd.io/bbolt"
)

var errOutOfOrder = errors.New("records are out of order")

// verifyPages walks the file with every number checked. bbolt trusts its pages: a
// wrong pointer can make it, and its own Check, loop for ever or read outside the file.
func verifyPages(path string, tx *bolt.Tx) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()

	pageSize := uint64(tx.DB().Info().PageSize)
	w := pageWalk{file: file, pageSize: pageSize, claimed: make([]bool, uint64(tx.Size())/pageSize)}
	meta, err := w.readMeta(uint64(tx.ID()))
	if err != nil {
		return err
	}

	treeErr := w.walkTree(meta.root(), new(keyOrder))
	freelistErr := w.walkFreelist(meta.freelist())
	return errors.Join(treeErr, freelistErr)
}

// pageWalk meets each page of a file at most once.
type pageWalk struct {
	file     io.ReaderAt
	pageSize uint64
	claimed  []bool
}

// keyOrder follows the keys of one bucket from left to right.
type keyOrder struct {
	lastInLeaf   []byte
	lastInBranch []byte
}

func (w *pageWalk) claim(first, count uint64) error {
	for offset := range count {
		id := first + offset
		if id >= uint64(len(w.claimed)) || w.claimed[id] {
			return fmt.Errorf("page %d is used twice, or lies past the end", id)
		}
		w.claimed[id] = true
	}
	return nil
}

func (w *pageWalk) claimAndRead(first, count uint64) ([]byte, error) {
	if err := w.claim(first, count); err != nil {
		return nil, err
	}
	pages := make([]byte, count*w.pageSize)
	_, err := w.file.ReadAt(pages, int64(first*w.pageSize))
	return pages, err
}

// readMeta returns the meta page that a transaction uses.
func (w *pageWalk) readMeta(transaction uint64) (metaPage, error) {
	var used metaPage
	for id := range uint64(metaPages) {
		meta, err := w.claimAndRead(id, 1)
		if err != nil {
			return nil, err
		}
		if metaPage(meta).transaction() == transaction {
			used = meta
		}
	}
	return used, nil
}

func (w *pageWalk) readPage(id uint64) (page, error) {
	first, err := w.claimAndRead(id, 1)
	if err != nil || page(first).id() != id {
		return nil, fmt.Errorf("page %d is not where it should be", id)
	}
	overflow, err := w.claimAndRead(id+1, page(first).overflowPages())
	if err != nil {
		return nil, err
	}
	// Spare capacity would let an offset past the end go unnoticed.
	return slices.Clip(append(first, overflow...)), nil
}

func (w *pageWalk) walkTree(root uint64, order *keyOrder) error {
	p, err := w.readPage(root)
	if err != nil {
		return err
	}
	return w.walkPage(p, order)
}

func (w *pageWalk) walkPage(p page, order *keyOrder) error {
	switch {
	case p.kind() == leafPage:
		return w.walkLeaf(p, order)
	case p.kind() == branchPage && p.count() > 0:
		return w.walkBranch(p, order)
	}
	return errors.New("a page is of the wrong kind")
}

func (w *pageWalk) walkBranch(p page, order *keyOrder) error {
	for i := range p.count() {
		element := branchElement(p.element(i))
		key := element.key()
		if bytes.Compare(key, order.lastInLeaf) <= 0 {
			return errOutOfOrder
		}
		order.lastInBranch = key

		if err := w.walkTree(element.child(), order); err != nil {
			return err
		}
	}
	return nil
}

func (w *pageWalk) walkLeaf(p page, order *keyOrder) error {
	for i := range p.count() {
		element := leafElement(p.element(i))
		key, value := element.content()
		if bytes.Compare(key, order.lastInLeaf) <= 0 || bytes.Compare(key, order.lastInBranch) < 0 {
			return errOutOfOrder
		}
		order.lastInLeaf = key

		if !element.isBucket() {
			continue
		}
		if err := w.walkBucket(value); err != nil {
			return err
		}
	}
	return nil
}

func (w *pageWalk) walkBucket(bucket bucketValue) error {
	if bucket.root() == 0 {
		return w.walkPage(bucket.inlinePage(), new(keyOrder))
	}
	return w.walkTree(bucket.root(), new(keyOrder))
}

// walkFreelist makes sure that a writer would overwrite no page that is in use.
func (w *pageWalk) walkFreelist(id uint64) error {
	p, err := w.readPage(id)
	if err != nil || p.kind() != freelistPage {
		return errors.New("the list of free pages is missing")
	}

	ids, count := p.freeIDs()
	for i := range count {
		free := native.Uint64(ids[i*pageIDBytes:])
		if err := w.claim(free, 1); err != nil {
			return err
		}
	}
	return nil
}
