package highs

import (
	"fmt"
	"unsafe"

	"github.com/ebitengine/purego"
)

// oldestMinor is the oldest HiGHS 1.x whose behaviour this package is tested against.
const oldestMinor = 15

// The constants of highs_c_api.h that are used here.
const (
	statusError = -1

	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	modelUnbounded             = 10
	modelObjectiveBound        = 11
	modelObjectiveTarget       = 12
	modelTimeLimit             = 13
	modelIterationLimit        = 14
	modelSolutionLimit         = 16
	modelInterrupt             = 17
	modelMemoryLimit           = 18

	solutionFeasible = 2

	callbackSimplexInterrupt     = 1
	callbackIpmInterrupt         = 2
	callbackMipSolution          = 3
	callbackMipImprovingSolution = 4
	callbackMipInterrupt         = 6
	callbackMipUserSolution      = 9

	dualSimplex   = "1"
	primalSimplex = "4"
)

// api is the part of HiGHS's C interface that is used here. No function in it
// has a small argument past the eighth, where calling conventions differ most.
type api struct {
	version string
	// unsoundCuts says that the library adds the cuts that [dropMixingCuts] is about.
	unsoundCuts bool

	create               func() uintptr
	destroy              func(h uintptr)
	run                  func(h uintptr) int32
	clearSolver          func(h uintptr) int32
	zeroAllClocks        func(h uintptr) int32
	resetGlobalScheduler func(blocking int32)

	setOption       func(h uintptr, name, value string) int32
	getOptionType   func(h uintptr, name string, kind *int32) int32
	setDoubleOption func(h uintptr, name string, value float64) int32
	setCallback     func(h, callback uintptr, data unsafe.Pointer) int32
	startCallback   func(h uintptr, kind int32) int32
	setSolution     func(h uintptr, colValue, rowValue, colDual, rowDual []float64) int32

	addCols         func(h uintptr, n int32, cost, lower, upper []float64, size int32, start, index []int32, value []float64) int32
	addRows         func(h uintptr, n int32, lower, upper []float64, size int32, start, index []int32, value []float64) int32
	deleteCols      func(h uintptr, n int32, cols []int32) int32
	deleteRows      func(h uintptr, n int32, rows []int32) int32
	setOffset       func(h uintptr, offset float64) int32
	setIntegrality  func(h uintptr, first, last int32, integrality []int32) int32
	setCosts        func(h uintptr, first, last int32, cost []float64) int32
	setColBounds    func(h uintptr, n int32, cols []int32, lower, upper []float64) int32
	setRowBounds    func(h uintptr, n int32, rows []int32, lower, upper []float64) int32
	getModelStatus  func(h uintptr) int32
	getSolution     func(h uintptr, colValue, colDual, rowValue, rowDual []float64) int32
	getIntInfo      func(h uintptr, name string, value *int32) int32
	getInt64Info    func(h uintptr, name string, value *int64) int32
	getDoubleInfo   func(h uintptr, name string, value *float64) int32
	getCallbackItem func(data unsafe.Pointer, name string) unsafe.Pointer
	giveSolution    func(data unsafe.Pointer, n int32, values []float64) int32
}

// bind finds the functions of a loaded library, if it is a HiGHS that suits.
func bind(path string, find func(name string) (uintptr, error)) (*api, error) {
	var missing string
	link := func(function any, name string) {
		if address, err := find(name); err == nil && address != 0 {
			purego.RegisterFunc(function, address)
		} else if missing == "" {
			missing = name
		}
	}
	var major, minor, patch func() int32
	link(&major, "Highs_versionMajor")
	link(&minor, "Highs_versionMinor")
	link(&patch, "Highs_versionPatch")
	if missing != "" {
		return nil, fmt.Errorf("it is not HiGHS, or a very old one: it has no function %s", missing)
	}
	a := &api{version: fmt.Sprintf("%d.%d.%d", major(), minor(), patch())}
	if major() != 1 || minor() < oldestMinor {
		return nil, fmt.Errorf("it is HiGHS %s, and version 1.%d or a later 1.x is needed", a.version, oldestMinor)
	}
	var integerSize func(h uintptr) int32
	link(&integerSize, "Highs_getSizeofHighsInt")
	for name, function := range a.functions() {
		link(function, name)
	}
	if missing != "" {
		return nil, fmt.Errorf("it has no function %s", missing)
	}
	if size := integerSize(0); size != 4 {
		return nil, fmt.Errorf("it is built with %d-bit integers, and 32-bit ones are needed", 8*size)
	}
	a.unsoundCuts = minor() == 15 && !dropMixingCuts(path, find)
	return a, nil
}

func (a *api) functions() map[string]any {
	return map[string]any{
		"Highs_create":                       &a.create,
		"Highs_destroy":                      &a.destroy,
		"Highs_run":                          &a.run,
		"Highs_clearSolver":                  &a.clearSolver,
		"Highs_zeroAllClocks":                &a.zeroAllClocks,
		"Highs_resetGlobalScheduler":         &a.resetGlobalScheduler,
		"Highs_setStringOptionValue":         &a.setOption,
		"Highs_getOptionType":                &a.getOptionType,
		"Highs_setDoubleOptionValue":         &a.setDoubleOption,
		"Highs_setCallback":                  &a.setCallback,
		"Highs_startCallback":                &a.startCallback,
		"Highs_setSolution":                  &a.setSolution,
		"Highs_addCols":                      &a.addCols,
		"Highs_addRows":                      &a.addRows,
		"Highs_deleteColsBySet":              &a.deleteCols,
		"Highs_deleteRowsBySet":              &a.deleteRows,
		"Highs_changeObjectiveOffset":        &a.setOffset,
		"Highs_changeColsIntegralityByRange": &a.setIntegrality,
		"Highs_changeColsCostByRange":        &a.setCosts,
		"Highs_changeColsBoundsBySet":        &a.setColBounds,
		"Highs_changeRowsBoundsBySet":        &a.setRowBounds,
		"Highs_getModelStatus":               &a.getModelStatus,
		"Highs_getSolution":                  &a.getSolution,
		"Highs_getIntInfoValue":              &a.getIntInfo,
		"Highs_getInt64InfoValue":            &a.getInt64Info,
		"Highs_getDoubleInfoValue":           &a.getDoubleInfo,
		"Highs_getCallbackDataOutItem":       &a.getCallbackItem,
		"Highs_setCallbackSolution":          &a.giveSolution,
	}
}
