package value

import (
	"math"
	"time"
)

// Limits of time! and date!.
const (
	MaxTime  = 596523 * time.Hour // either way
	MaxYear  = 16383
	ZoneUnit = 15 * time.Minute
	MaxZone  = 60 // in zone units, either way

	// NoTime is the Time of a date that has none.
	NoTime time.Duration = math.MinInt64
)

// Time returns a time!.
func Time(d time.Duration) Value { return Value{head: uint32(KindTime), n: int64(d)} }

// Time returns the length of a time!.
func (v Value) Time() time.Duration { return time.Duration(v.n) }

// A Date is a date! as it is stored: the day and time are in UTC, so they can
// differ from the written ones. See [Date.Local].
type Date struct {
	Year, Month, Day int
	Zone             int           // quarter hours east of UTC
	Time             time.Duration // since midnight, or NoTime
}

// LocalDate returns the date whose clock in the given zone reads as the
// arguments say. Fields out of range carry over, as in time.Date. A clock of
// NoTime gives a date without time or zone.
func LocalDate(year, month, day int, clock time.Duration, zone int) Date {
	if clock == NoTime {
		return Date{Year: year, Month: month, Day: day, Time: NoTime}.shifted(0)
	}
	return Date{Year: year, Month: month, Day: day, Zone: zone, Time: clock}.shifted(-zone)
}

// Local returns the date with its day and time as they are written: in its own
// zone. The result is for reading, not for storing.
func (d Date) Local() Date {
	if d.Time == NoTime || d.Zone == 0 {
		return d
	}
	return d.shifted(d.Zone)
}

func (d Date) shifted(zone int) Date {
	t := d.Instant()
	if d.Time != NoTime {
		t = t.Add(time.Duration(zone) * ZoneUnit)
		d.Time = t.Sub(t.Truncate(24 * time.Hour))
	}
	d.Year, d.Month, d.Day = t.Year(), int(t.Month()), t.Day()
	return d
}

// Instant returns the moment in UTC. A date without a time counts as 0:00.
func (d Date) Instant() time.Time {
	t := time.Date(d.Year, time.Month(d.Month), d.Day, 0, 0, 0, 0, time.UTC)
	if d.Time == NoTime {
		return t
	}
	return t.Add(d.Time)
}

// InRange reports whether the stored year is one that a date! can hold.
func (d Date) InRange() bool { return d.Year >= 0 && d.Year <= MaxYear }

// Value returns the date as a date!. The caller checks InRange.
func (d Date) Value() Value {
	packed := uint32(d.Year)<<16 | uint32(d.Month&15)<<12 | uint32(d.Day&31)<<7 | uint32(d.Zone&127)
	return Value{head: uint32(KindDate), index: packed, n: int64(d.Time)}
}

// Date returns the fields of a date!.
func (v Value) Date() Date {
	return Date{
		Year:  int(v.index >> 16),
		Month: int(v.index >> 12 & 15),
		Day:   int(v.index >> 7 & 31),
		Zone:  int(int8(v.index<<1) >> 1),
		Time:  time.Duration(v.n),
	}
}
