package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
)

// grace is how long work that has been told to stop may take to hand in what it has.
const grace = 500 * time.Millisecond

// abandonAfter ends the program if the work goes on for too long after ctx has ended, as it does inside a large
// factorisation or while reading. It does so until release is called.
func abandonAfter(ctx context.Context, cmd *cobra.Command, why func(context.Context) string) (release func()) {
	var ending sync.Mutex
	released := false
	stop := context.AfterFunc(ctx, func() {
		reason := "stopped without an answer: " + why(ctx)
		time.Sleep(grace)
		ending.Lock()
		defer ending.Unlock()
		if !released {
			abandon(cmd, reason)
		}
	})
	return func() {
		stop()
		ending.Lock()
		defer ending.Unlock()
		released = true
	}
}

func abandon(cmd *cobra.Command, reason string) {
	if isTerminal(cmd.ErrOrStderr()) {
		_, _ = io.WriteString(cmd.ErrOrStderr(), "\r\x1b[K") // a progress bar
	}
	if asJSON, _ := cmd.Flags().GetBool("json"); asJSON {
		_ = output.WriteJSON(cmd.OutOrStdout(),
			document.Refusal{Head: document.Head{Format: document.Format, Command: cmd.Name()}, Status: activeset.Limit, Reason: reason})
	}
	_, _ = fmt.Fprintln(cmd.ErrOrStderr(), "frontier: "+reason)
	output.DiscardDrafts(func() { os.Exit(exitNotProven) })
}

// discardDraftsOnInterrupt makes Ctrl-C and a hang-up leave no temporary file behind, until release is called.
func discardDraftsOnInterrupt() (release func()) {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(interrupts, syscall.SIGHUP)
	}
	go func() {
		if _, interrupted := <-interrupts; interrupted {
			output.DiscardDrafts(func() { os.Exit(exitInterrupted) })
		}
	}()
	return func() {
		signal.Stop(interrupts)
		close(interrupts)
	}
}
