package store

import "encoding/binary"

// This file reads the pages of bbolt's file format 2. Its methods panic, within
// Store.catchPanics, on an offset that lies outside a page.

var native = binary.NativeEndian

const (
	metaPages         = 2
	pageHeaderBytes   = 16
	elementBytes      = 16
	bucketHeaderBytes = 16
	pageIDBytes       = 8
)

type pageKind uint16

const (
	branchPage   pageKind = 0x01
	leafPage     pageKind = 0x02
	freelistPage pageKind = 0x10
)

// page is a header and what follows it, with any overflow into the next pages.
type page []byte

func (p page) id() uint64            { return native.Uint64(p[0:]) }
func (p page) kind() pageKind        { return pageKind(native.Uint16(p[8:])) }
func (p page) count() int            { return int(native.Uint16(p[10:])) }
func (p page) overflowPages() uint64 { return uint64(native.Uint32(p[12:])) }

// element runs to the end of the page, since an element gives its key's place as an offset from itself.
func (p page) element(i int) []byte { return p[pageHeaderBytes+i*elementBytes:] }

// freeIDs returns the ids that a freelist page lists, side by side.
func (p page) freeIDs() (ids []byte, count uint64) {
	const countPrecedesIDs = 0xffff
	body := p[pageHeaderBytes:]
	if p.count() == countPrecedesIDs {
		return body[pageIDBytes:], native.Uint64(body)
	}
	return body, uint64(p.count())
}

// metaPage says where the rest lies, as of one transaction.
type metaPage []byte

func (p metaPage) root() uint64        { return native.Uint64(p[32:]) }
func (p metaPage) freelist() uint64    { return native.Uint64(p[48:]) }
func (p metaPage) transaction() uint64 { return native.Uint64(p[64:]) }

// branchElement points to a page whose keys are no less than its own.
type branchElement []byte

func (e branchElement) keyOffset() uint32 { return native.Uint32(e[0:]) }
func (e branchElement) keyBytes() uint32  { return native.Uint32(e[4:]) }
func (e branchElement) child() uint64     { return native.Uint64(e[8:]) }

func (e branchElement) key() []byte { return e[e.keyOffset():][:e.keyBytes()] }

// leafElement is a key, with its value right behind it.
type leafElement []byte

func (e leafElement) flags() uint32      { return native.Uint32(e[0:]) }
func (e leafElement) keyOffset() uint32  { return native.Uint32(e[4:]) }
func (e leafElement) keyBytes() uint32   { return native.Uint32(e[8:]) }
func (e leafElement) valueBytes() uint32 { return native.Uint32(e[12:]) }

func (e leafElement) isBucket() bool {
	const bucketFlag = 0x01
	return e.flags()&bucketFlag != 0
}

// content caps the value, so that a page within it cannot reach beyond it.
func (e leafElement) content() (key, value []byte) {
	data := e[e.keyOffset():]
	rest := data[e.keyBytes():]
	return data[:e.keyBytes()], rest[:e.valueBytes():e.valueBytes()]
}

// bucketValue names a bucket's root page, or for a small bucket names page 0 and holds the page itself.
type bucketValue []byte

func (b bucketValue) root() uint64     { return native.Uint64(b[0:]) }
func (b bucketValue) inlinePage() page { return page(b[bucketHeaderBytes:]) }
