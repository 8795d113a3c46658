package emit

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumbersReadBackExactly(t *testing.T) {
	random, values := rand.New(rand.NewPCG(1, 1)), []float64{math.MaxFloat64, math.SmallestNonzeroFloat64, 1e15, 1e15 - 1}
	for k := range 1000 {
		values = append(values, float64(k-500), random.NormFloat64()*math.Pow10(k%50-25))
	}
	for _, value := range values {
		if got, err := strconv.ParseFloat(string(Number(nil, value)), 64); err != nil || got != value {
			t.Errorf("%v is written as %s", value, Number(nil, value))
		}
	}
	if got := Number([]byte("x "), math.Copysign(0, -1)); string(got) != "x 0" {
		t.Errorf("negative zero gives %q", got)
	}
}

// disk has room for so many bytes.
type disk struct {
	text []byte
	room int
}

func (d *disk) Write(text []byte) (int, error) {
	if len(d.text)+len(text) > d.room {
		return 0, io.ErrShortWrite
	}
	d.text = append(d.text, text...)
	return len(text), nil
}

func TestAnyNumberOfThreadsWritesInOrderUntilTheFirstError(t *testing.T) {
	const count = 5*chunkItems + 3
	numbers := func(dst []byte, from, to int) []byte {
		for k := from; k < to; k++ {
			dst = append(strconv.AppendInt(dst, int64(k), 10), '\n')
		}
		return dst
	}
	start := []int{0, 0, 3 * chunkItems}
	for k := range count {
		start = append(start, start[len(start)-1]+k%3)
	}
	want := numbers(numbers([]byte("header\n"), 0, count), 0, len(start)-1)
	for threads := range 4 {
		for _, room := range []int{len(want), len(want) / 3} {
			d := &disk{room: room}
			w := NewWriter(d, threads)
			w.Section("empty\n", count, func(dst []byte, _, _ int) []byte { return dst })
			w.Section("header\n", count, numbers)
			w.Lines(start, numbers)
			if fits := room == len(want); !bytes.HasPrefix(want, d.text) || (w.Err() == nil) != fits || fits && len(d.text) != room {
				t.Errorf("%d threads with room for %d bytes write %d; error %v", threads, room, len(d.text), w.Err())
			}
		}
	}
}
