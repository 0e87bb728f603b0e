package harness

import (
	"slices"
	"strconv"
	"strings"
)

// Sum adds up the series of a metric in a Prometheus page that have all the labels, each written as name="value".
func Sum(page []byte, metric string, labels ...string) (float64, error) {
	var sum float64
	for line := range strings.Lines(string(page)) {
		rest, ok := strings.CutPrefix(line, metric)
		if !ok || rest[0] != '{' && rest[0] != ' ' || slices.ContainsFunc(labels, func(label string) bool { return !strings.Contains(rest, label) }) {
			continue
		}
		value, err := strconv.ParseFloat(strings.TrimSpace(rest[strings.LastIndexByte(rest, ' '):]), 64)
		if err != nil {
			return 0, err
		}
		sum += value
	}
	return sum, nil
}
