package market

import (
	"errors"
	"fmt"

	"github.com/frontier/frontier/internal/memory"
)

// MaxDenseAssets is the most assets in a covariance matrix that is read or estimated.
const MaxDenseAssets = 12_000

// ErrTooLarge is wrapped by the errors that say that a covariance matrix cannot be made.
var ErrTooLarge = errors.New("use a factor model (from a history, --risk pca), or choose fewer assets, as with --only")

// CheckSize returns ErrTooLarge for a covariance of n assets that is past the limit, or for which there is no room
// in memory, if so many copies of it are still to be made.
func CheckSize(n int, copies float64) error {
	if n > MaxDenseAssets {
		return fmt.Errorf("there are %d assets, and the limit for a covariance matrix is %d; %w", n, MaxDenseAssets, ErrTooLarge)
	}
	return checkRoom(n, copies)
}

func checkRoom(n int, copies float64) error {
	need := 8 * copies * float64(n) * float64(n)
	if room, fits := memory.Fits(need); !fits {
		return fmt.Errorf("the covariance matrix of %d assets needs %.2g GB of memory, and %.2g GB is left; %w", n, need/1e9, room/1e9, ErrTooLarge)
	}
	return nil
}
