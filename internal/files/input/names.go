package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/table"
)

// Limits on the number of assets.
const (
	MaxAssets      = 1_000_000
	MaxDenseAssets = 12_000 // in a covariance matrix
)

// Universe is the assets of a market, against which other files are matched by name.
type Universe struct {
	// Assets are the names in use, and Omitted those that --only and --exclude left out.
	Assets, Omitted []string
	// Factors and Loadings are set for a factor model, so that a limit can name a factor.
	Factors  []string
	Loadings *mat.Dense
}

// Find returns the index of an asset named on the command line, or an error that suggests the near match.
func (u Universe) Find(name string) (int, error) { return u.index().findInUse(name) }

func (u Universe) index() *index { return newIndex(slices.Concat(u.Assets, u.Omitted), len(u.Assets)) }

// index finds names. The first inUse of them are in use, and the rest were left out.
type index struct {
	names  []string
	inUse  int
	exact  map[string]int
	folded map[string]int // made on demand; -1 where names differ only in case
}

func newIndex(names []string, inUse int) *index {
	x := &index{names: names, inUse: inUse, exact: make(map[string]int, len(names))}
	for k, name := range names {
		x.exact[name] = k
	}
	return x
}

// repeat returns the places of a name that occurs twice.
func (x *index) repeat() (first, second int, found bool) {
	if len(x.exact) < len(x.names) {
		for k, name := range x.names {
			if last := x.exact[name]; last != k {
				return k, last, true
			}
		}
	}
	return 0, 0, false
}

// find ignores letter case where that leaves no doubt.
func (x *index) find(name string) (int, bool) {
	if k, found := x.exact[name]; found {
		return k, true
	}
	if x.folded == nil {
		x.folded = make(map[string]int, len(x.names))
		for k, name := range x.names {
			if _, taken := x.folded[table.Fold(name)]; taken {
				k = -1
			}
			x.folded[table.Fold(name)] = k
		}
	}
	k, found := x.folded[table.Fold(name)]
	return k, found && k >= 0
}

func (x *index) unknown(name string) error {
	return fmt.Errorf("there is no asset %s%s", table.Quote(name), table.Suggest(name, x.names))
}

func (x *index) findInUse(name string) (int, error) {
	k, found := x.find(name)
	switch {
	case !found:
		return 0, x.unknown(name)
	case k >= x.inUse:
		return 0, fmt.Errorf("%s is left out by --only or --exclude", name)
	}
	return k, nil
}

// choose applies --only and --exclude, and returns the places of the names that stay.
func (o Options) choose(all *index) (Universe, []int, error) {
	if len(all.names) > MaxAssets {
		return Universe{}, nil, fmt.Errorf("there are %d assets, more than the limit of %d", len(all.names), MaxAssets)
	}
	keep := slices.Repeat([]bool{len(o.Only) == 0}, len(all.names))
	for i, name := range slices.Concat(o.Only, o.Exclude) {
		flag := "--exclude"
		if i < len(o.Only) {
			flag = "--only"
		}
		k, err := all.findInUse(strings.TrimSpace(name))
		if err != nil {
			return Universe{}, nil, fmt.Errorf("%s: %w", flag, err)
		}
		keep[k] = i < len(o.Only)
	}
	u, places := Universe{Assets: make([]string, 0, len(keep))}, make([]int, 0, len(keep))
	for k, name := range all.names {
		// A copy, so that one name does not keep the text of a whole file in memory.
		if name = strings.Clone(name); keep[k] {
			u.Assets, places = append(u.Assets, name), append(places, k)
		} else {
			u.Omitted = append(u.Omitted, name)
		}
	}
	if len(places) == 0 {
		return u, nil, errors.New("--only and --exclude leave no asset")
	}
	return u, places, nil
}
