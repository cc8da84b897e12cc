package main

import (
	"github.com/spf13/cobra"

	"github.com/frontier/frontier/portfolio"
)

// estimatorFlags say how means and risk are estimated.
type estimatorFlags struct {
	ragged bool
}

func (e *estimatorFlags) register(*cobra.Command) {}

// estimate turns what was read into a market, and adds what it did to s.about.
func (e *estimatorFlags) estimate(_ *cobra.Command, s *study) (*portfolio.Market, error) {
	if s.history == nil {
		return s.market, nil
	}
	market, notes, err := portfolio.Estimate(&s.history.History, nil)
	s.about.Assumptions = append(s.about.Assumptions, notes...)
	return market, err
}
