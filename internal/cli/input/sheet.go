package input

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Sheet is some columns of a spreadsheet.
type Sheet struct {
	Rows []SheetRow
	// Warnings say what was guessed or left out.
	Warnings []string
}

// SheetRow has a cell for each column that was asked for, just as it was written.
type SheetRow struct {
	Position
	Cells []string
}

// maxTitleRows is how many rows may stand above the heading.
const maxTitleRows = 20

// ReadSheet reads CSV or TSV as spreadsheets save it. The heading is the first row that names all the columns, in any
// case and order. Rows above it, other columns and empty rows are passed over.
func ReadSheet(file File, columns ...string) (sheet Sheet, _ error) {
	if bytes.HasPrefix(file.Content, []byte("PK\x03\x04")) || bytes.HasPrefix(file.Content, []byte("\xd0\xcf\x11\xe0")) {
		return sheet, Position{File: file.Name}.Errorf("this is a workbook: save the sheet as CSV")
	}
	text, err := Text(file.Name, file.Content)
	// Excel's plain "CSV" is in the machine's code page. A wrong guess does no harm where each cell must match a name.
	if wide, _ := wideEncoding(file.Content); err != nil && wide == nil && !bytes.Contains(file.Content, []byte{0}) && !bytes.HasPrefix(file.Content, []byte("\uFEFF")) {
		if text, err = charmap.Windows1252.NewDecoder().Bytes(file.Content); err == nil {
			text, err = Text(file.Name, text)
			sheet.Warnings = append(sheet.Warnings, file.Name+" is not UTF-8, and is read as Windows-1252")
		}
	}
	if err != nil {
		return sheet, err
	}
	for _, separator := range ",\t;|" {
		r := csv.NewReader(bytes.NewReader(text))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes = separator, -1, true
		if heading := findHeading(r, columns); heading != nil {
			r.LazyQuotes = separator == '\t' // Sheets quotes nothing in TSV
			return sheet, sheet.read(file.Name, r, heading, columns)
		}
	}
	return sheet, Position{File: file.Name}.Errorf("there is no row that names the columns %s", strings.Join(columns, " and "))
}

func findHeading(r *csv.Reader, columns []string) []string {
	for range maxTitleRows + 1 {
		row, err := r.Read()
		if err != nil {
			return nil
		}
		for i := range row {
			row[i] = strings.ToLower(strings.Trim(strings.TrimSpace(row[i]), `"`))
		}
		if len(namelist.Without(columns, row)) == 0 {
			return row
		}
	}
	return nil
}

func (s *Sheet) read(name string, r *csv.Reader, heading, columns []string) error {
	line, _ := r.FieldPos(0)
	var places []int
	for _, column := range columns {
		at := slices.Index(heading, column)
		if places = append(places, at); slices.Contains(heading[at+1:], column) {
			return Position{name, line}.Errorf("there are two columns named %s", column)
		}
	}
	if others := namelist.Without(heading, append([]string{""}, columns...)); len(others) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s: these columns have no effect: %s", name, usertext.Sample(others)))
	}
	blank := func(cells []string) bool { return strings.TrimSpace(strings.Join(cells, "")) == "" }
	for {
		cells, err := r.Read()
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			return Position{name, malformed.StartLine}.Errorf("%s", malformed.Err)
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		row := SheetRow{Position: Position{File: name}}
		row.Line, _ = r.FieldPos(0)
		if !blank(cells[min(len(heading), len(cells)):]) {
			return row.Errorf("the row has more cells than the heading: put a cell that has a %q in quotes", r.Comma)
		}
		cells = append(cells, make([]string, len(heading))...)
		for _, at := range places {
			row.Cells = append(row.Cells, cells[at])
		}
		if !blank(cells) {
			s.Rows = append(s.Rows, row)
		}
	}
}
