package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/portfolio"
)

const targetSection = "Choosing a portfolio"

// errNoTarget is for the commands and flags that need a chosen portfolio.
var errNoTarget = errors.New("choose a portfolio with --pick, --target-return, --target-volatility, --target-risk or --lambda")

const maxInformationRatio = "max-information-ratio"

// picked gives the target of each word of --pick.
var picked = map[string]portfolio.TargetKind{
	"min-variance": portfolio.MinVariance, "max-sharpe": portfolio.MaxSharpe,
	"min-risk": portfolio.MinVariance, "max-ratio": portfolio.MaxRatio, maxInformationRatio: portfolio.MaxRatio,
}

func picks(cmd *cobra.Command, word string) bool {
	pick := cmd.Flags().Lookup("pick")
	return pick != nil && pick.Value.String() == word
}

// targetFlags pick one portfolio of a frontier.
type targetFlags struct {
	pick                           string
	mean, volatility, risk, lambda number
}

func (t *targetFlags) register(cmd *cobra.Command) {
	section(cmd, targetSection, func(flags *pflag.FlagSet) {
		flags.Var(oneOf(&t.pick, "min-variance", "max-sharpe", maxInformationRatio, "min-risk", "max-ratio"), "pick",
			"min-variance, max-sharpe or "+maxInformationRatio+"; under any --measure, min-risk or max-ratio")
		flags.Var(&t.mean, "target-return", "the least risk with at least this return")
		flags.Var(&t.volatility, "target-volatility", "the greatest return with at most this volatility")
		flags.Var(&t.risk, "target-risk", "the greatest return with at most this risk, by --measure")
		flags.Var(&t.lambda, "lambda", "the least of variance/2 − λ·return, for this λ")
	})
}

// target returns what the flags ask for, or nil if they ask for nothing.
func (t *targetFlags) target(riskFree float64) (*portfolio.Target, error) {
	var target *portfolio.Target
	var given []string
	add := func(flag string, isGiven bool, kind portfolio.TargetKind, value float64) {
		if isGiven {
			target, given = &portfolio.Target{Kind: kind, Value: value}, append(given, flag)
		}
	}
	add("--pick", t.pick != "", picked[t.pick], riskFree)
	add("--target-return", t.mean.given, portfolio.TargetReturn, t.mean.value)
	add("--target-volatility", t.volatility.given, portfolio.TargetVolatility, t.volatility.value)
	add("--target-risk", t.risk.given, portfolio.TargetRisk, t.risk.value)
	add("--lambda", t.lambda.given, portfolio.TargetLambda, t.lambda.value)
	switch {
	case len(given) > 1:
		return nil, fmt.Errorf("%s each choose a portfolio; give one of them", strings.Join(given, " and "))
	case t.lambda.value < 0 || t.volatility.value < 0:
		return nil, fmt.Errorf("%s %g: it cannot be negative", given[0], target.Value)
	}
	return target, nil
}

// inUnitsOf returns the target once the market has been read, which settles what 7% is.
func (t *targetFlags) inUnitsOf(s *study) *portfolio.Target {
	target, _ := t.target(s.riskFree)
	s.doubtTarget(target)
	return target
}

// rate formats a return or a volatility that the user gave: as a percentage, unless it is too large to be a fraction.
func rate(x float64) string {
	if math.Abs(x) >= 1 {
		return output.Number(x)
	}
	return output.Number(100*x) + "%"
}

// describeTarget says in words which portfolio a target picks.
func (s *study) describeTarget(t portfolio.Target) string {
	downside := s.setting.Measure != ""
	switch value := rate(t.Value); t.Kind {
	case portfolio.MinVariance:
		return "the least risk"
	case portfolio.MaxSharpe, portfolio.MaxRatio:
		if downside {
			return "the best ratio of excess return to risk"
		} else if t.Kind == portfolio.MaxRatio && s.setting.Tracking {
			return "the greatest information ratio"
		}
		return "the greatest Sharpe ratio"
	case portfolio.TargetReturn:
		return "the least risk with a return of at least " + value
	case portfolio.TargetVolatility, portfolio.TargetRisk:
		return "the greatest return with a risk of at most " + value
	default:
		return "the best at λ = " + output.Number(t.Value)
	}
}
