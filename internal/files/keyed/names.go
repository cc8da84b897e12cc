package keyed

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/finance/market"
)

// Limits on the number of assets.
const (
	MaxAssets      = 1_000_000
	MaxDenseAssets = market.MaxDenseAssets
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
func (u Universe) Find(name string) (int, error) { return u.Index().FindInUse(name) }

func (u Universe) Index() *Index { return NewIndex(slices.Concat(u.Assets, u.Omitted), len(u.Assets)) }

// Index finds names. The first InUse of them are in use, and the rest were left out.
type Index struct {
	Names  []string
	InUse  int
	Exact  map[string]int
	folded map[string]int // made on demand; -1 where names differ only in case
}

func NewIndex(names []string, inUse int) *Index {
	x := &Index{Names: names, InUse: inUse, Exact: make(map[string]int, len(names))}
	for k, name := range names {
		x.Exact[name] = k
	}
	return x
}

// Repeat returns the places of a name that occurs twice.
func (x *Index) Repeat() (first, second int, found bool) {
	if len(x.Exact) < len(x.Names) {
		for k, name := range x.Names {
			if last := x.Exact[name]; last != k {
				return k, last, true
			}
		}
	}
	return 0, 0, false
}

// Find ignores letter case where that leaves no doubt.
func (x *Index) Find(name string) (int, bool) {
	if k, found := x.Exact[name]; found {
		return k, true
	}
	if x.folded == nil {
		x.folded = make(map[string]int, len(x.Names))
		for k, name := range x.Names {
			if _, taken := x.folded[table.Fold(name)]; taken {
				k = -1
			}
			x.folded[table.Fold(name)] = k
		}
	}
	k, found := x.folded[table.Fold(name)]
	return k, found && k >= 0
}

func (x *Index) Unknown(name string) error {
	return fmt.Errorf("there is no asset %s%s", table.Quote(name), table.Suggest(name, x.Names))
}

func (x *Index) FindInUse(name string) (int, error) {
	k, found := x.Find(name)
	switch {
	case !found:
		return 0, x.Unknown(name)
	case k >= x.InUse:
		return 0, fmt.Errorf("%s is left out by --only or --exclude", name)
	}
	return k, nil
}

// Choice is --only and --exclude, which choose assets by name.
type Choice struct{ Only, Exclude []string }

// Choose applies --only and --exclude, and returns the places of the names that stay.
func (o Choice) Choose(all *Index) (Universe, []int, error) {
	if len(all.Names) > MaxAssets {
		return Universe{}, nil, fmt.Errorf("there are %d assets, more than the limit of %d", len(all.Names), MaxAssets)
	}
	keep := slices.Repeat([]bool{len(o.Only) == 0}, len(all.Names))
	for i, name := range slices.Concat(o.Only, o.Exclude) {
		flag := "--exclude"
		if i < len(o.Only) {
			flag = "--only"
		}
		k, err := all.FindInUse(strings.TrimSpace(name))
		if err != nil {
			return Universe{}, nil, fmt.Errorf("%s: %w", flag, err)
		}
		keep[k] = i < len(o.Only)
	}
	u, places := Universe{Assets: make([]string, 0, len(keep))}, make([]int, 0, len(keep))
	for k, name := range all.Names {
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

// GroupBy returns the distinct names in order, and the places of each.
func GroupBy(names []string) (distinct []string, places map[string][]int) {
	places = map[string][]int{}
	for k, name := range names {
		if places[name] == nil {
			distinct = append(distinct, name)
		}
		places[name] = append(places[name], k)
	}
	return distinct, places
}
