package migrate

import (
	"fmt"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Note is something to know about one record.
type Note struct {
	Kind graph.Kind `json:"kind"`
	ID   string     `json:"id"`
	// Name is the permission's or module's name, or the userId.
	Name   string `json:"name"`
	Reason string `json:"reason"`

	// topic is the same for notes of one kind.
	topic string
}

// NoteOn makes a note about a record.
func NoteOn(record graph.Record, format string, args ...any) Note {
	name, id := record.Claims()
	return Note{record.Kind(), id, name, fmt.Sprintf(format, args...), format}
}

// Notes are what an import has to report.
type Notes struct {
	// Skipped records are not imported.
	Skipped []Note `json:"skipped"`
	// Remarks are about records that are, but not quite as they were.
	Remarks []Note `json:"remarks"`
}

// manyNotes is how many remarks of one kind are worth reading.
const manyNotes = 20

// Line writes the note for people.
func (n Note) Line(lead string) string {
	return fmt.Sprintf("%s %s %s (id %s): %s", lead, n.Kind, usertext.Quote(n.Name), usertext.Printable(n.ID), usertext.Printable(n.Reason))
}

// Lines writes the notes for people. Unless all are asked for, it counts the ids that are kept, and remarks of which there are many.
func (n Notes) Lines(all bool) (lines []string) {
	for _, note := range n.Skipped {
		lines = append(lines, note.Line("skipped"))
	}
	var topics []string
	byTopic := map[string][]Note{}
	for _, note := range n.Remarks {
		if byTopic[note.topic] = append(byTopic[note.topic], note); len(byTopic[note.topic]) == 1 {
			topics = append(topics, note.topic)
		}
	}
	for _, topic := range topics {
		switch notes := byTopic[topic]; {
		case !all && topic == keptID:
			lines = append(lines, fmt.Sprintf("note: the cluster's id is kept for %s that it had already; --verbose lists them", usertext.Count(len(notes), "record")))
		case !all && len(notes) > manyNotes:
			lines = append(lines, notes[0].Line("note on"), fmt.Sprintf("note: %d more records have such a note; --verbose lists them", len(notes)-1))
		default:
			for _, note := range notes {
				lines = append(lines, note.Line("note on"))
			}
		}
	}
	return lines
}
