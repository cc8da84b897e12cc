package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

const (
	progressDelay = time.Second
	progressTick  = 100 * time.Millisecond
)

var programStart = time.Now()

// progress shows a stage of the work on a terminal, once the program has run for a second.
type progress struct {
	count atomic.Int64
	// stop clears the bar. It may be called more than once.
	stop func()
}

// startProgress starts a bar of total steps, or a spinner if total is not positive.
func startProgress(cmd *cobra.Command, label string, total int) *progress {
	p := &progress{stop: func() {}}
	verbose, _ := cmd.Flags().GetBool("verbose")
	if !isTerminal(cmd.ErrOrStderr()) || verbose {
		return p
	}
	done := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		select {
		case <-done:
		case <-time.After(max(progressTick, progressDelay-time.Since(programStart))):
			p.draw(cmd.ErrOrStderr(), label, total, done)
		}
	})
	p.stop = sync.OnceFunc(func() {
		close(done)
		drawing.Wait()
	})
	return p
}

// set records how many steps are done. Any goroutine may call it.
func (p *progress) set(count int) { p.count.Store(int64(count)) }

// draw ignores the bar's errors: a terminal that cannot show it is no reason to stop the work.
func (p *progress) draw(w io.Writer, label string, total int, done <-chan struct{}) {
	options := []progressbar.Option{
		progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(label), progressbar.OptionSetWidth(30),
		progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetPredictTime(false),
	}
	if total <= 0 {
		total = -1
	}
	bar := progressbar.NewOptions(total, options...)
	tick := time.NewTicker(progressTick)
	defer tick.Stop()
	for {
		count, text := p.count.Load(), label
		if total > 0 {
			_ = bar.Set64(count)
		} else if count > 0 {
			text = fmt.Sprintf("%s: %d", label, count)
		}
		bar.Describe(text) // unlike Set64, this draws when the count has not moved
		select {
		case <-done:
			_, _ = io.WriteString(w, "\r\x1b[K")
			return
		case <-tick.C:
		}
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
