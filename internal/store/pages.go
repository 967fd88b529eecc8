package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	bolt "go.etcd.io/bbolt"
)

// bbolt trusts its pages: a wrong pointer can make it, and its own Check, loop
// for ever or read outside the file. So the pages are first walked here, with
// every number checked. The layout is that of bbolt's file format 2.
const (
	pageHeaderBytes, elementBytes, bucketHeaderBytes = 16, 16, 16
	branchPage, leafPage, freelistPage               = 0x01, 0x02, 0x10
	bucketElement                                    = 0x01
	// In a meta page.
	rootOffset, freelistOffset, transactionOffset = 32, 48, 64
)

var native = binary.NativeEndian

// pageWalk panics, within Store.guarded, on an offset that lies outside a page.
type pageWalk struct {
	file     io.ReaderAt
	pageSize uint64
	claimed  []bool
}

// keyOrder follows the keys of one bucket from left to right.
type keyOrder struct{ last, least []byte }

func checkPages(path string, tx *bolt.Tx) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	pageSize := uint64(tx.DB().Info().PageSize)
	w := pageWalk{file: file, pageSize: pageSize, claimed: make([]bool, uint64(tx.Size())/pageSize)}
	var meta []byte
	for id := range uint64(2) {
		page, err := w.read(id, 1)
		if err != nil {
			return err
		}
		if native.Uint64(page[transactionOffset:]) == uint64(tx.ID()) {
			meta = page
		}
	}
	return errors.Join(w.walk(native.Uint64(meta[rootOffset:]), new(keyOrder)), w.checkFreelist(native.Uint64(meta[freelistOffset:])))
}

// read returns some pages, none of which may have been met before.
func (w *pageWalk) read(id, count uint64) ([]byte, error) {
	if err := w.claim(id, count); err != nil {
		return nil, err
	}
	pages := make([]byte, count*w.pageSize)
	_, err := w.file.ReadAt(pages, int64(id*w.pageSize))
	return pages, err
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

// page returns a page with its overflow.
func (w *pageWalk) page(id uint64) ([]byte, error) {
	page, err := w.read(id, 1)
	if err != nil || native.Uint64(page) != id {
		return nil, fmt.Errorf("page %d is not where it should be", id)
	}
	overflow, err := w.read(id+1, uint64(native.Uint32(page[12:])))
	page = append(page, overflow...)
	return page[:len(page):len(page)], err
}

func (w *pageWalk) walk(id uint64, order *keyOrder) error {
	page, err := w.page(id)
	if err != nil {
		return err
	}
	return w.walkElements(page, order)
}

func (w *pageWalk) walkElements(page []byte, order *keyOrder) (err error) {
	kind, count := native.Uint16(page[8:]), int(native.Uint16(page[10:]))
	if kind != leafPage && (kind != branchPage || count == 0) {
		return errors.New("a page is of the wrong kind")
	}
	for i := 0; i < count && err == nil; i++ {
		element := page[pageHeaderBytes+i*elementBytes:]
		field := func(index int) uint32 { return native.Uint32(element[4*index:]) }
		if kind == branchPage {
			order.least = element[field(0):][:field(1)]
			if bytes.Compare(order.least, order.last) <= 0 {
				return errOutOfOrder
			}
			err = w.walk(native.Uint64(element[8:]), order)
			continue
		}
		key, value := element[field(1):][:field(2)], element[field(1):][field(2):][:field(3):field(3)]
		if bytes.Compare(key, order.last) <= 0 || bytes.Compare(key, order.least) < 0 {
			return errOutOfOrder
		}
		if order.last = key; field(0)&bucketElement != 0 {
			err = w.walkBucket(value)
		}
	}
	return err
}

var errOutOfOrder = errors.New("records are out of order")

func (w *pageWalk) walkBucket(value []byte) error {
	if root := native.Uint64(value); root != 0 {
		return w.walk(root, new(keyOrder))
	}
	return w.walkElements(value[bucketHeaderBytes:], new(keyOrder)) // a small bucket lies within its parent
}

// checkFreelist makes sure that a writer would overwrite no page that is in use.
func (w *pageWalk) checkFreelist(id uint64) error {
	page, err := w.page(id)
	if err != nil || native.Uint16(page[8:]) != freelistPage {
		return errors.New("the list of free pages is missing")
	}
	const countFollows = 0xffff
	ids, count := page[pageHeaderBytes:], uint64(native.Uint16(page[10:]))
	if count == countFollows {
		ids, count = ids[8:], native.Uint64(ids)
	}
	for i := uint64(0); i < count && err == nil; i++ {
		err = w.claim(native.Uint64(ids[8*i:]), 1)
	}
	return err
}
