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
	// Others are the headings of the columns that were passed over.
	Others []string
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

// ReadSheet reads CSV or TSV as spreadsheets save it. The heading is the first row that names all the required columns, in any
// case and order. Rows above it, other columns and empty rows are passed over.
func ReadSheet(file File, required, optional []string) (sheet Sheet, _ error) {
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
		cells := text
		if separator == '\t' && !isQuotedTSV(text) {
			cells = []byte(`"` + quoteTSV.Replace(string(text)) + `"`)
		}
		r := csv.NewReader(bytes.NewReader(cells))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes = separator, -1, true
		if heading := findHeading(r, required); heading != nil {
			r.LazyQuotes = false
			return sheet, sheet.read(file.Name, r, heading, slices.Concat(required, optional))
		}
	}
	return sheet, Position{File: file.Name}.Errorf("there is no row that names the columns %s", strings.Join(required, " and "))
}

// quoteTSV puts the cells of Sheets' TSV in quotes. Sheets itself quotes nothing there, so a quote is part of its cell.
var quoteTSV = strings.NewReplacer(`"`, `""`, "\t", "\"\t\"", "\r\n", "\"\n\"", "\n", "\"\n\"")

// isQuotedTSV reports whether quotes are used as Excel uses them, and no pair of them has swallowed rows.
func isQuotedTSV(text []byte) bool {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord = '\t', -1
	rows, err := r.ReadAll()
	return err == nil && !slices.ContainsFunc(slices.Concat(rows...), func(cell string) bool {
		return strings.Contains(cell, "\t") && strings.Contains(cell, "\n")
	})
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
		if at < 0 { // the cell after the last is blank
			places = append(places, len(heading))
		} else if places = append(places, at); slices.Contains(heading[at+1:], column) {
			return Position{name, line}.Errorf("there are two columns named %s", column)
		}
	}
	if s.Others = namelist.Without(heading, append([]string{""}, columns...)); len(s.Others) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s: these columns have no effect: %s", name, usertext.Sample(s.Others)))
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
		cells = append(cells, make([]string, len(heading)+1)...)
		for at, column := range heading {
			if column == "" && !blank(cells[at:at+1]) {
				s.Warnings = namelist.Union(s.Warnings, []string{fmt.Sprintf("%s: column %d has no heading, and so no effect", name, at+1)})
			}
		}
		for _, at := range places {
			row.Cells = append(row.Cells, cells[at])
		}
		if !blank(cells) {
			s.Rows = append(s.Rows, row)
		}
	}
}
