package input

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
)

// File is a file's name and content.
type File struct {
	Name    string
	Content []byte
	// Found says that nobody named the file: it lies in a folder, and may be about anything.
	Found bool
}

// Mentions reports whether the file has a word in it. One that is no text may.
func (f File) Mentions(word string) bool {
	text, err := Text(f.Name, f.Content)
	return err != nil || bytes.Contains(text, []byte(word))
}

// Reader reads the files of one command, which share the limit of MaxTotal.
type Reader struct {
	stdin   io.Reader
	maxFile Size
	total   Size
	// done has the files that were read, by absolute path.
	done map[string]File
}

// NewReader makes a Reader that refuses a file larger than maxFile.
func NewReader(stdin io.Reader, maxFile Size) *Reader {
	return &Reader{stdin: stdin, maxFile: maxFile, done: map[string]File{}}
}

// Files reads files, the YAML and JSON files in folders, and stdin for "-". Each file is read once.
func (r *Reader) Files(paths []string) ([]File, error) {
	var files []File
	seen := map[string]bool{}
	for _, path := range paths {
		names, found, err := namesAt(path)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			file, key, err := r.read(name)
			if err != nil {
				return nil, err
			}
			if !seen[key] {
				file.Found, seen[key] = found, true
				files = append(files, file)
			}
		}
	}
	return files, nil
}

// File reads one regular file.
func (r *Reader) File(path string) (File, error) {
	if err := checkRegular(path); err != nil {
		return File{}, err
	}
	file, _, err := r.read(path)
	return file, err
}

func namesAt(path string) (names []string, inFolder bool, _ error) {
	if path == stdinPath {
		return []string{path}, false, nil
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, false, err
	}
	names, err := FilesIn(path)
	return names, true, err
}

// read also returns a key that is the same by whatever path the file was reached.
func (r *Reader) read(path string) (file File, key string, err error) {
	if key, err = filepath.Abs(path); err != nil {
		return File{}, "", err
	}
	if file, seen := r.done[key]; seen {
		return file, key, nil
	}
	if file, err = ReadPath(path, r.stdin, r.maxFile); err != nil {
		return File{}, "", err
	}
	if r.total += Size(len(file.Content)); r.total > MaxTotal {
		return File{}, "", pastTotal(file.Name, MaxTotal.String())
	}
	r.done[key] = file
	return file, key, nil
}
