// Package jsonfloat carries infinities through JSON, which has none.
package jsonfloat

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Float is written as a JSON number, or as the string "+Inf" or "-Inf". It is never NaN.
type Float float64

// ErrNoNumber is wrapped by the error for any other JSON value.
var ErrNoNumber = errors.New("is not a number")

// MarshalJSON implements [json.Marshaler].
func (f Float) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(f), 0) {
		return fmt.Appendf(nil, `"%v"`, float64(f)), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (f *Float) UnmarshalJSON(text []byte) error {
	x, err := strconv.ParseFloat(strings.Trim(string(text), `"`), 64)
	if err != nil || math.IsNaN(x) {
		return fmt.Errorf("%.40s %w", text, ErrNoNumber)
	}
	*f = Float(x)
	return nil
}
