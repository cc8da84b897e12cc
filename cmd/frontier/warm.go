package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/frontier/frontier/internal/report/document"
)

// loadWarm makes a saved solution the problem's start.
func (p *problem) loadWarm(cmd *cobra.Command, path string) error {
	result, err := readResult(cmd, path)
	if err != nil {
		return err
	}
	saved, ok := result.(*document.Solution)
	if !ok {
		return fmt.Errorf("--warm %s: it is not a result of solve; save one with frontier solve FILE --out saved.json", path)
	}
	warm, note, err := saved.Warm(p.Problem)
	if err != nil {
		return fmt.Errorf("--warm %s: %w", path, err)
	}
	if p.Start != nil {
		note += "; it replaces the start in the problem's file"
	}
	p.warm = warm
	p.about.Inputs = append(p.about.Inputs, "Warm start: "+path)
	p.about.Assumptions = append(p.about.Assumptions, fmt.Sprintf("warm start from %s, which %s", path, note))
	return nil
}
