package main

import (
	"time"

	"github.com/vprpc/vprpc/decomp"
)

// effort is what a strategy or a block solver took and gave, and its JSON object.
type effort struct {
	Name      string  `json:"name"`
	Seconds   float64 `json:"seconds"`
	Calls     int     `json:"calls"`
	Solutions int     `json:"solutions"`
	Bound     figure  `json:"bound"`
}

func effortsOf(phases []decomp.Phase) (efforts []effort) {
	for _, phase := range phases {
		efforts = append(efforts, effort{phase.Name, phase.Time.Round(time.Microsecond).Seconds(), phase.Calls, phase.Solutions, figure(phase.Bound)})
	}
	return efforts
}
