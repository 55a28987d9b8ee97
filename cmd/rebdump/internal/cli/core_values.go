package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/codec/heap"
	"github.com/rebdump/rebdump/codec/image"
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/value"
)

// A printResult is the object of decode, if there is a value, and then its place.
type printResult struct {
	*view.Object
	Address  layout.Address `json:"address"`
	Owner    *heap.Owner    `json:"owner"`
	Note     string         `json:"note,omitempty"`
	Header   *view.Object   `json:"header,omitempty"`
	Warnings []coreWarning  `json:"warnings"` // not embedded, so that it hides the Object's

	place  heap.Place
	limits view.Limits
}

func (c *coreRun) print(operand string) error {
	at, _, err := c.locate(operand)
	if err != nil {
		return err
	}
	place := c.heap.Inspect(at)
	if place.Value != nil {
		// Finding faults is the business of check. Here they are warnings, and the value is shown as far as it goes.
		c.remarks = slices.Concat(place.Value.Faults, place.Value.Warnings)
	}
	result := printResult{
		Address: at, Owner: place.Owner, Note: place.Note, Warnings: c.warnings().Warnings,
		place: place, limits: c.limits,
	}

	if c.format == formatJSON {
		result.Object, result.Header = objectOf(place.Value), objectOf(place.Header)
	}
	if place.Value == nil && !c.format.showsAnyResult() {
		return fmt.Errorf("no value lies at %v, so there is nothing to show as %s; without --format, print says what is there", at, c.format)
	}
	return c.answerValue(result, place.Value)
}

// answerValue is answer for a result with a value, which alone is shown in the other formats.
func (c *coreRun) answerValue(result coreResult, report *layout.Report) error {
	if c.format.showsAnyResult() {
		return c.answer(result)
	}
	c.line.clear()
	err := c.writeReports([]*layout.Report{report})
	if err == nil {
		c.tellWarnings()
	}
	return err
}

func objectOf(r *layout.Report) *view.Object {
	if r == nil {
		return nil
	}
	return new(view.NewObject(r))
}

func (r printResult) show(p *view.Page) {
	if o := r.Owner; o == nil {
		p.Paragraph(fmt.Sprintf("No series owns %v: %s.", r.Address, r.Note))
	} else {
		where := "the header"
		switch {
		case o.Slot == nil:
		case o.PastTail:
			where = fmt.Sprintf("slot %d, past the tail,", *o.Slot)
		case *o.Slot < 0:
			where = fmt.Sprintf("slot %d, dropped from the front,", *o.Slot)
		default:
			where = fmt.Sprintf("slot %d", *o.Slot)
		}
		p.Heading(fmt.Sprintf("%v is in %s of the series at %v", r.Address, where, o.Series),
			fmt.Sprintf("kind %s, path %s", o.Kind, pathText(o.Path)))
	}
	for _, report := range []*layout.Report{r.place.Header, r.place.Value} {
		if report != nil {
			p.Report(report, r.limits)
		}
	}
}

// adopt returns a runtime of the dump's release that has the dump's variables. No code runs.
func (c *coreRun) adopt(configure func() vm.Config) (*vm.Runtime, error) {
	profile := c.heap.Profile()
	c.releases, c.targets = []codec.Release{profile.Release()}, []layout.Target{profile.Target()}
	config := configure()
	config.ReadOnly = true // the dump's functions are someone else's code
	rt := c.newRuntime(config)
	variables, err := c.heap.Values(rt)
	if err != nil {
		return nil, err
	}
	c.line.clear()
	for _, v := range variables {
		// Its code would run wherever the user meant the built-in.
		if builtin, ok := rt.Builtin(v.Name); ok && v.Value.Is(value.AnyFunction) && !builtin.Identical(v.Value) {
			c.remark("the dump's function %s hides the built-in, which is lib/%[1]s", v.Name)
		}
		rt.Set(v.Name, v.Value)
	}
	return rt, nil
}

// An evalResult is the object of value, with the dump's warnings.
type evalResult struct {
	view.Object
	Warnings []coreWarning `json:"warnings"`

	report *layout.Report
	limits view.Limits
}

func (r evalResult) show(p *view.Page) { p.Report(r.report, r.limits) }

func (c *coreRun) eval(code string) error {
	rt, err := c.adopt(c.expressionConfig)
	if err != nil {
		return err
	}
	v, err := c.evaluateIn(rt, code)
	if err != nil {
		return err
	}
	report, err := c.heap.Profile().Show(v, 0)
	if err != nil {
		return fmt.Errorf("cannot encode the result for %v: %w", c.heap.Profile(), err)
	}
	c.remarks = append(c.remarks, report.Warnings...)
	result := evalResult{Warnings: c.warnings().Warnings, report: report, limits: c.limits}
	if c.format == formatJSON {
		result.Object = view.NewObject(report)
	}
	return c.answerValue(result, report)
}

func (c *coreRun) repl(string) error {
	rt, err := c.adopt(c.consoleConfig)
	if err != nil {
		return err
	}
	c.tellWarnings()
	return c.session.repl(rt)
}

type saveResult struct {
	File    string `json:"file"`
	Type    string `json:"type"`
	Arch    string `json:"arch"`
	Profile string `json:"profile"`
	Bytes   int    `json:"bytes"` // of memory
	Holes   int    `json:"holes"` // values that could not be read, and were saved as none
	withWarnings
}

func (c *coreRun) save(operand string) error {
	at, _, err := c.locate(operand)
	if err != nil {
		return err
	}
	v, im, holes, err := c.rescue(at, c.partial)
	if _, refused := errors.AsType[*codec.Refusal](err); refused && !c.partial {
		if _, _, _, other := c.rescue(at, true); other == nil {
			err = fmt.Errorf("%w; --partial saves what can be read", err)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", operand, err)
	}
	profile := c.profileLike(im.Profile())
	if profile != im.Profile() {
		if im, err = c.convert(im, 0); err != nil {
			return err
		}
	}
	c.line.clear()
	if err := c.writeImage(c.output, im); err != nil {
		return err
	}
	if holes > 0 {
		c.remark("none was saved for %s that could not be read", view.Count(holes, "value"))
	}
	if c.output == "-" {
		c.tellWarnings()
		return nil
	}
	return c.answer(saveResult{c.output, v.Kind().String(), profile.Target().String(), profile.Release().String(), im.Size(), holes, c.warnings()})
}

// rescue makes an image, for the dump's own profile, of the value at an address.
func (c *coreRun) rescue(at layout.Address, partial bool) (v value.Value, im *image.Image, holes int, err error) {
	if partial {
		v, holes, err = c.heap.Partial(at, nil)
	} else {
		v, err = c.heap.Value(at, nil)
	}
	if err == nil {
		im, err = image.New(v, c.heap.Profile(), 0)
	}
	return v, im, holes, err
}

func (r saveResult) show(p *view.Page) {
	p.Paragraph(fmt.Sprintf("Saved the %s in %s: %s for %s on %s.", r.Type, r.File, view.Count(r.Bytes, "byte"), r.Profile, r.Arch))
}
