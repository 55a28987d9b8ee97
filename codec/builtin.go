package codec

import (
	"slices"
	"strings"

	"github.com/rebdump/rebdump/vm/value"
)

// actionNames names the actions by number, as the library does. The first serves
// every type test, such as integer?.
var actionNames = [...]string{
	"type", "add", "subtract", "multiply", "divide", "remainder", "power", "and~", "or~", "xor~",
	"negate", "complement", "absolute", "round", "random", "odd?", "even?", "head", "tail", "head?",
	"tail?", "past?", "next", "back", "skip", "at", "atz", "index?", "indexz?", "length?",
	"pick", "find", "select", "reflect", "make", "to", "copy", "take", "put", "insert",
	"append", "remove", "change", "poke", "clear", "trim", "swap", "reverse", "sort", "create",
	"delete", "open", "close", "read", "write", "open?", "query", "modify", "update", "rename",
	"flush",
}

// actionName returns the name of the one action with this number, or "".
func actionName(number uint32) string {
	if number > 0 && number < uint32(len(actionNames)) {
		return actionNames[number]
	}
	return ""
}

// actionNumber returns the number of an action!.
func actionNumber(f *value.Function) (uint32, bool) {
	name := f.Name
	switch name {
	case "":
		return uint32(f.Address), true
	case "abs":
		name = "absolute"
	case "empty?":
		name = "tail?"
	case "rm":
		name = "delete"
	}
	if number := slices.Index(actionNames[:], name); number >= 0 {
		return uint32(number), true
	}
	_, testsType := value.KindNamed(strings.TrimSuffix(name, "?") + "!")
	return 0, testsType
}

// isWrittenInRebol reports whether the real interpreter's function of this name
// is a function! or a closure!. The runtime has a native! in its place.
func isWrittenInRebol(name string) bool { return strings.Contains(writtenInRebol, " "+name+" ") }

// isLeftOut reports whether the runtime has only a stub for another of the real interpreter's words.
func isLeftOut(name string) bool { return strings.Contains(leftOut, " "+name+" ") }

const leftOut = " " +
	"native action release trace echo wake-up stack call browse evoke request-file request-dir stats do-codec " +
	"set-scheme load-extension do-commands ds check do-callback limit-usage map-event version access-os pwd rm ~ "

const writtenInRebol = " " +
	"func function funct does use module cause-error default repend join reform ellipsize exists? size? modified? " +
	"suffix? dirize make-dir delete-dir script? file-type? split-path intern load save import probe ?? spec-of " +
	"body-of words-of values-of types-of title-of decode-url any-block? any-string? any-function? any-word? " +
	"any-path? any-object? series? scalar? true? quote register-codec decode encode encoding? secure " +
	"protect-system-object to-logic to-integer to-decimal to-percent to-money to-char to-pair to-tuple to-time " +
	"to-date to-binary to-string to-file to-email to-url to-tag to-bitset to-image to-vector to-block to-paren " +
	"to-path to-set-path to-get-path to-lit-path to-map to-datatype to-typeset to-word to-set-word to-get-word " +
	"to-lit-word to-ref to-refinement to-issue to-command to-closure to-function to-object to-module to-error " +
	"to-port to-gob to-event clos closure has map task enum dt delta-time dp delta-profile speed? format-time " +
	"print-table print-horizontal-line profile launch wrap any-of all-of mold64 offset? last? single? extend rejoin " +
	"remold charset array replace reword move extract deduplicate alter supplement collect pad format " +
	"format-date-time printf split combine find-all clean-path wildcard input ask confirm dir-tree list-dir " +
	"undirize in-dir to-relative-file ls dir mkdir cd more user's su set-user sign? find-min find-max make-banner " +
	"funco keys-of as-gray as-red as-green as-yellow as-blue as-purple as-cyan as-white ? help about usage what " +
	"license source dump-obj rebcode rebcode-define "
