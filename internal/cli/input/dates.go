package input

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/usertext"
)

var (
	dayLayouts  = []string{time.DateOnly, "2006/1/2", "2 January 2006", "2 Jan 2006", "2-Jan-2006", "January 2, 2006", "Jan 2, 2006"}
	timeLayouts = []string{"2006-01-02 15:04", "2006-01-02T15:04", time.DateTime, "2006-01-02T15:04:05", time.RFC3339, "2006-01-02 15:04:05Z07:00", "2006-01-02T15:04Z07:00"}
	yearLast    = regexp.MustCompile(`^\d{1,2}[/.-] ?\d{1,2}[/.-] ?\d{2,4}\b`)
	length      = regexp.MustCompile(`^([1-9]\d{0,4}) ?([mhdw])$`)
)

// Start reads a moment, or a day as its beginning. What names no zone is in the given one.
func Start(text string, zone *time.Location) (time.Time, error) { return readDate(text, zone, 0) }

// End reads a moment, or a day as its end, so that the whole of it is covered.
func End(text string, zone *time.Location) (time.Time, error) { return readDate(text, zone, 1) }

func readDate(text string, zone *time.Location, daysLater int) (time.Time, error) {
	// Go takes a zone that it does not know for UTC.
	if name := strings.TrimPrefix(os.Getenv("TZ"), ":"); zone == time.Local && zone.String() == "UTC" && name != "" && name != "UTC" {
		return time.Time{}, fmt.Errorf("$TZ is %s, which is no time zone that this machine knows", usertext.Quote(name))
	}
	text = strings.Join(strings.Fields(text), " ")
	for _, layout := range dayLayouts {
		if day, err := time.Parse(layout, text); err == nil && day.Year() > 1970 && day.Year() < 9999 {
			return startOf(day.AddDate(0, 0, daysLater), zone), nil
		}
	}
	for _, layout := range timeLayouts {
		if t, err := time.ParseInLocation(layout, text, zone); err == nil && t.Year() > 1970 && t.Year() < 9999 {
			return t.UTC(), nil
		}
	}
	if yearLast.MatchString(text) {
		return time.Time{}, fmt.Errorf("%s is ambiguous, since some write the day first and some the month: write the year first, as in 2027-04-03", usertext.Quote(text))
	}
	return time.Time{}, fmt.Errorf("%s is no date: write one such as 2027-04-03, or 2027-04-03 17:00", usertext.Quote(text))
}

// startOf takes a day in UTC. Where the clocks are put forward at midnight, a day begins at one.
func startOf(day time.Time, zone *time.Location) time.Time {
	t := time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, zone)
	if t.Day() != day.Day() {
		_, t = t.ZoneBounds()
	}
	return t.UTC()
}

// After returns the moment a length of time, such as 30d, after another. Days and weeks are those of the zone's calendar.
func After(start time.Time, text string, zone *time.Location) (time.Time, error) {
	parts := length.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return time.Time{}, fmt.Errorf("%s is no length of time: write a number and w, d, h or m for minutes, as in 30d", usertext.Quote(text))
	}
	n, err := strconv.Atoi(parts[1])
	if days := map[string]int{"d": 1, "w": 7}[parts[2]]; days > 0 {
		return start.In(zone).AddDate(0, 0, n*days).UTC(), err
	}
	return start.Add(time.Duration(n) * map[string]time.Duration{"m": time.Minute, "h": time.Hour}[parts[2]]).UTC(), err
}
