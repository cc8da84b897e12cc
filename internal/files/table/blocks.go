package table

import "io"

const blockSize = 1 << 18

// blocks holds the content of a stream, which is never copied as it grows. All but the last are full.
type blocks [][]byte

// fill appends whole blocks until the stream ends or enough bytes are held, and returns how many are.
func (b *blocks) fill(r io.Reader, enough int64) (size int64, err error) {
	for size = int64(len(*b)) * blockSize; size < enough && err == nil; {
		block, n := make([]byte, blockSize), 0
		// io.ReadFull would not tell the end of the stream from a packed one that is cut short.
		for n < blockSize && err == nil {
			var more int
			more, err = r.Read(block[n:])
			n += more
		}
		*b, size = append(*b, block[:n]), size+int64(n)
	}
	if err == io.EOF {
		err = nil
	}
	return size, err
}

func (b blocks) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		k, within := (offset+int64(n))/blockSize, int((offset+int64(n))%blockSize)
		if offset < 0 || k >= int64(len(b)) || within >= len(b[k]) {
			return n, io.EOF
		}
		n += copy(p[n:], b[k][within:])
	}
	return n, nil
}
