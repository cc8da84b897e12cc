package output

import (
	"io"
	"iter"
	"runtime"
)

const (
	batchBytes   = 128 << 10 // enough text to outweigh the start of a goroutine
	longestBatch = 256
	mostBatches  = 16
)

// batch is a run of items that one goroutine formats.
type batch[T any] struct {
	items []T
	text  []byte
	done  chan struct{}
}

// writeInOrder formats items on all cores and writes them in their order, holding a few batches at a time.
// format is given each item's position, and is called from several goroutines at once.
func writeInOrder[T any](w io.Writer, items iter.Seq[T], format func(dst []byte, k int, item T) []byte) error {
	var (
		queue   []*batch[T]
		filling = new(batch[T])
		length  = 1
		started int
		err     error
	)
	start := func(b *batch[T]) {
		first := started
		started += len(b.items)
		b.done = make(chan struct{})
		queue = append(queue, b)
		go func() {
			defer close(b.done)
			for k, item := range b.items {
				b.text = format(b.text, first+k, item)
			}
		}()
	}
	finish := func() *batch[T] {
		b := queue[0]
		queue = queue[1:]
		<-b.done
		if err == nil {
			_, err = w.Write(b.text)
		}
		length = max(1, min(4*length, longestBatch, batchBytes*len(b.items)/(len(b.text)+1)))
		clear(b.items)
		b.items, b.text = b.items[:0], b.text[:0]
		return b
	}

	depth := min(2*runtime.GOMAXPROCS(0), mostBatches)
	for item := range items {
		if filling.items = append(filling.items, item); len(filling.items) < length {
			continue
		}
		if start(filling); len(queue) < depth {
			filling = new(batch[T])
		} else if filling = finish(); err != nil {
			break
		}
	}
	start(filling)
	for len(queue) > 0 {
		finish()
	}
	return err
}
