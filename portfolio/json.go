package portfolio

import (
	"encoding/json"
	"math"
)

// Portfolio has no MarshalJSON, on purpose: a caller's struct that embeds it would inherit the method, and lose its other fields.

// orNull returns nil for a number that JSON cannot hold.
func orNull(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// MarshalJSON writes an endless interval's end as null.
func (c Corner) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Lambda                   [2]*float64
		Return, Volatility, Risk float64
	}{[2]*float64{&c.Lambda[0], orNull(c.Lambda[1])}, c.Return, c.Volatility, c.Risk})
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (c *Corner) UnmarshalJSON(data []byte) error {
	type plain Corner
	c.Lambda[1] = math.Inf(1) // Decoding null leaves a number as it is.
	return json.Unmarshal(data, (*plain)(c))
}

// MarshalJSON writes an infinite Price as null.
func (b Binding) MarshalJSON() ([]byte, error) {
	type plain Binding
	return json.Marshal(struct {
		plain
		Price *float64
	}{plain(b), orNull(b.Price)})
}

// MarshalJSON writes Lambda, and an infinite Gap, as null.
func (s Selection) MarshalJSON() ([]byte, error) {
	type plain Selection
	return json.Marshal(struct {
		plain
		Lambda, Gap *float64
	}{plain(s), orNull(s.Lambda), orNull(s.Gap)})
}
