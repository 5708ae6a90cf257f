package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// pages returns the text of the README and each page in docs, by path.
func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(testkit.Path(t, "docs/*.md"))
	all := map[string]string{}
	for _, path := range append(paths, testkit.Path(t, "README.md")) {
		b, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all[path] = string(b)
	}
	return all
}

// fenced returns the blocks of a page that are in the given language.
func fenced(page, language string) (blocks []string) {
	for _, m := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```$").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, m[1])
	}
	return blocks
}

// TestConsoleBlocks runs each "$ " line of the docs, a pipeline of tmtc and
// echo, and compares what it prints. A line "..." stands for any lines.
func TestConsoleBlocks(t *testing.T) {
	all, ran := pages(t), 0
	t.Chdir(testkit.Path(t, "."))
	for path, page := range all {
		for _, block := range fenced(page, "console") {
			for _, session := range strings.Split("\n"+block, "\n$ ")[1:] {
				line, want, _ := strings.Cut(strings.TrimRight(session, "\n")+"\n", "\n")
				pattern := strings.ReplaceAll(regexp.QuoteMeta(want), "\\.\\.\\.\n", "(?s:.*)")
				if got := pipeline(t, line); !regexp.MustCompile(`\A` + pattern + `\z`).MatchString(got) {
					t.Errorf("%s: $ %s prints\n%s", filepath.Base(path), line, got)
				}
				ran++
			}
		}
	}
	if ran == 0 {
		t.Error("the docs have no console block")
	}
}

// pipeline returns what a terminal would show.
func pipeline(t *testing.T, line string) string {
	var screen strings.Builder
	var data string
	stages := strings.Split(line, " | ")
	for i, stage := range stages {
		name, rest, _ := strings.Cut(stage, " ")
		var piped strings.Builder
		out := &piped
		if i == len(stages)-1 {
			out = &screen
		}
		switch name {
		case "echo":
			out.WriteString(strings.Trim(rest, `'"`) + "\n")
		case "tmtc":
			if program.Run(strings.Fields(rest), strings.NewReader(data), out, &screen) == cli.StatusUsage {
				t.Errorf("%s is a wrong call", stage)
			}
		default:
			t.Errorf("cannot run %s", stage)
		}
		data = piped.String()
	}
	return screen.String()
}

func TestLinks(t *testing.T) {
	for path, page := range pages(t) {
		for _, m := range regexp.MustCompile(`\]\(([^)#: ]+)(#[^)]*)?\)`).FindAllStringSubmatch(page, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), m[1])); err != nil {
				t.Errorf("%s: %v", filepath.Base(path), err)
			}
		}
	}
}

// TestREADME runs the README's first command and its program with the go tool.
func TestREADME(t *testing.T) {
	if testing.Short() {
		t.Skip("needs the go tool")
	}
	readme := pages(t)[testkit.Path(t, "README.md")]
	goTool := func(stdin string, args ...string) string {
		cmd := exec.Command("go", args...)
		cmd.Dir, cmd.Stdin = testkit.Path(t, "."), strings.NewReader(stdin)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("go %q: %v\n%s", args, err, out)
		}
		return string(out)
	}

	first, second, _ := strings.Cut(fenced(readme, "sh")[0], "\n")
	if out := goTool("", strings.Fields(first)[1:]...); !strings.Contains(out, "state=safe") || second != "go test ./...\n" {
		t.Errorf("%s prints\n%s\nand is followed by %q", first, out, second)
	}

	const head = "package main\nimport (\"fmt\"; \"os\"; \"github.com/tmtc/tmtc/ccsds\")\n"
	program := clitest.TempFile(t, "main.go", []byte(head+fenced(readme, "go")[0]))
	out := goTool(string(testkit.Hex(t, "1864 C001 0006 29 11 01 0010 071D 18")), "run", program)
	if !strings.HasPrefix(out, "100 1 5\noffset 13 (1 byte): ") {
		t.Errorf("the program prints\n%s", out)
	}
}
