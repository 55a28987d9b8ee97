package cli

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/layout"
)

// targetOptions say whose bytes are meant. Each list is empty unless its flag was given.
type targetOptions struct {
	targets  []layout.Target
	releases []codec.Release
	models   []string
	base     layout.Address
}

// Whether a flag takes a list.
const (
	one  = false
	many = true
)

const rebolModel = "rebol"

func modelNames() []string { return []string{rebolModel, "renc", "nib", "neutrino"} }

// archFlag declares --arch. Without says what holds when it is not given: "amd64".
func (s *session) archFlag(f *pflag.FlagSet, list bool, without string) {
	names, aliases := targetNames()
	listFlag(f, &s.targets, "arch", list, parseTarget, slices.Concat(names, aliases), "the `TARGET`: 386, amd64, ppc or s390x")
	f.Lookup("arch").DefValue = without
}

func targetNames() (names, aliases []string) {
	for _, t := range layout.Targets() {
		names, aliases = append(names, t.String()), append(aliases, t.Aliases()...)
	}
	return names, aliases
}

func parseTarget(text string) (layout.Target, error) {
	t, err := layout.ParseTarget(text)
	if err != nil {
		names, aliases := targetNames()
		return t, badChoice(text, names, aliases...)
	}
	return t, nil
}

// profileFlag declares --profile. Without says what holds when it is not given: "3.10".
func (s *session) profileFlag(f *pflag.FlagSet, list bool, without string) {
	listFlag(f, &s.releases, "profile", list, parseRelease, releaseNames(), "the Rebol `RELEASE`: "+strings.Join(releaseNames(), " or "))
	f.Lookup("profile").DefValue = without
}

func releaseNames() []string { return releaseNamesOf(codec.Releases()) }

func releaseNamesOf(releases []codec.Release) (names []string) {
	for _, r := range releases {
		names = append(names, r.String())
	}
	return names
}

func parseRelease(text string) (codec.Release, error) {
	r, err := codec.ParseRelease(text)
	if err != nil {
		return r, badChoice(text, releaseNames())
	}
	return r, nil
}

// modelFlag declares --model.
func (s *session) modelFlag(f *pflag.FlagSet, list bool) {
	listFlag(f, &s.models, "model", list, parseModel, modelNames(), "the value `MODEL`: rebol, renc, nib or neutrino")
	f.Lookup("model").DefValue = rebolModel
}

func parseModel(text string) (string, error) {
	name := strings.ReplaceAll(strings.ToLower(text), "-", "")
	if !slices.Contains(modelNames(), name) {
		return "", badChoice(text, modelNames())
	}
	return name, nil
}

// baseFlag declares --base, for commands that encode.
func (s *session) baseFlag(f *pflag.FlagSet) {
	s.base = layout.DefaultBase
	addressFlag(f, &s.base, "base", "the `ADDRESS` where made-up memory starts")
}

// target, release and modelName return the one that was named, or the default.
func (o *targetOptions) target() layout.Target  { return orDefault(o.targets, layout.AMD64)[0] }
func (o *targetOptions) release() codec.Release { return orDefault(o.releases, codec.Rebol310)[0] }
func (o *targetOptions) modelName() string      { return orDefault(o.models, rebolModel)[0] }

// profile joins the release and the target.
func (o *targetOptions) profile() *codec.Profile { return o.release().On(o.target()) }

func orDefault[T any](given []T, defaults ...T) []T {
	if len(given) == 0 {
		return defaults
	}
	return given
}

// A variant is one model, in one release if it has any, on one target.
type variant struct {
	model   string
	release codec.Release
	target  layout.Target
}

// variants returns every combination of what the flags name, with these targets if they name none.
func (o *targetOptions) variants(targets ...layout.Target) []variant {
	var all []variant
	for _, model := range orDefault(o.models, rebolModel) {
		releases := orDefault(o.releases, codec.Rebol310)
		if model != rebolModel {
			releases = releases[:1]
		}
		for _, release := range releases {
			for _, target := range orDefault(o.targets, targets...) {
				all = append(all, variant{model, release, target})
			}
		}
	}
	return all
}

// releaseName is "" in a model that has no releases.
func (v variant) releaseName() string {
	if v.model != rebolModel {
		return ""
	}
	return v.release.String()
}

// checkProfile refuses --profile where no Rebol is involved.
func (o *targetOptions) checkProfile() error {
	if len(o.releases) > 0 && !slices.Contains(orDefault(o.models, rebolModel), rebolModel) {
		return usagef("--profile names a release of Rebol; the model %s has none", o.modelName())
	}
	return nil
}
