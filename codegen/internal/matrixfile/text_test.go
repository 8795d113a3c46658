package matrixfile

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestShortNumbersAreReadAsByStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const letters = "0123456789012345678901234567890123456789..-"
	for range 50_000 {
		text := make([]byte, random.IntN(18))
		for k := range text {
			text[k] = letters[random.IntN(len(letters))]
		}
		want, err := strconv.ParseFloat(string(text), 64)
		if got, ok := Number(text); ok != (err == nil) || ok && got != want {
			t.Fatalf("%q: got %v, %v; want %v, %v", text, got, ok, want, err)
		}
	}
}
