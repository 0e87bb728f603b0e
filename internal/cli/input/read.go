package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// Size is a limit on bytes, in whole MiB.
type Size int64

// MiB is the unit of a Size.
const MiB Size = 1 << 20

func (s Size) String() string { return fmt.Sprintf("%d MiB", s/MiB) }

// Check refuses the size of the named file if it is past the limit.
func (s Size) Check(name string, size int64) error {
	if size > int64(s) {
		return fmt.Errorf("%s is past the limit of %s", name, s)
	}
	return nil
}

// ReadPath is ReadFile, but reads stdin for "-".
func ReadPath(path string, stdin io.Reader, limit Size) (file File, err error) {
	if file.Name = path; path == stdinPath {
		file.Name = stdinName
		file.Content, err = readStream(stdinName, stdin, 0, limit)
	} else {
		file.Content, err = ReadFile(path, limit)
	}
	if err != nil {
		return File{}, err
	}
	return file, nil
}

const stdinPath, stdinName = "-", "<stdin>"

// ReadFile reads a file, a pipe or a device that ends within the limit.
func ReadFile(path string, limit Size) (_ []byte, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if err := limit.Check(path, info.Size()); err != nil {
		return nil, err
	}
	return readStream(path, file, info.Size(), limit)
}

// readStream collects chunks, since a buffer that grows would take twice the limit to refuse an endless stream.
func readStream(name string, stream io.Reader, expected int64, limit Size) ([]byte, error) {
	var chunks [][]byte
	for total, next := int64(0), expected+1; ; next = min(total, int64(MiB)) {
		chunk := bytes.NewBuffer(make([]byte, 0, next+bytes.MinRead))
		n, err := chunk.ReadFrom(io.LimitReader(stream, next))
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", name, err)
		}
		chunks, total = append(chunks, chunk.Bytes()), total+n
		switch err := limit.Check(name, total); {
		case err != nil:
			return nil, err
		case n < next && len(chunks) == 1:
			return chunks[0], nil
		case n < next:
			return bytes.Join(chunks, nil), nil
		}
	}
}
