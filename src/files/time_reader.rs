//! Reading a table's times, which must agree on their decimal mark and on having a unit.

use super::cells::{Mark, means_empty, parse_time, short_clock, why_unreadable};
use super::input::Input;
use super::options::{Clock, Decimal};
use super::row::{Cell, Form, Place};
use super::rows::Rows;
use super::text::Delimiter;
use crate::error::InputErrorKind::Ambiguous;
use crate::error::Result;
use crate::option::OptionName;
use crate::table::{EMPTY, limits};
use crate::text::quoted;
use crate::units::TimeUnit;
use crate::warning::WarningKind;

/// What a table says about the unit of its times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::files) enum Unit {
    Unstated,
    /// The header or an option names it.
    Named(TimeUnit),
    /// The cells are durations, which are read as seconds.
    Durations,
}

impl Unit {
    /// That of bare numbers under a title.
    pub fn titled(unit: Option<TimeUnit>) -> Self {
        unit.map_or(Self::Unstated, Self::Named)
    }

    pub fn known(self) -> Option<TimeUnit> {
        match self {
            Self::Unstated => None,
            Self::Named(unit) => Some(unit),
            Self::Durations => Some(TimeUnit::Seconds),
        }
    }
}

/// The first cell of some kind, kept for a message.
type Witness = Option<(Place, String)>;

/// Reads cells as times, and keeps what they show about each other.
pub(in crate::files) struct TimeReader {
    assumed: Decimal,
    clock: Option<Clock>,
    /// The unit of bare numbers, if durations are to be converted to it.
    unit: Option<TimeUnit>,
    /// Both are indexed by [`Decimal`].
    shows: [Witness; 2],
    unclear: [Witness; 2],
    bare_number: Witness,
    duration: Witness,
}

impl TimeReader {
    /// Has `read` go through a table's cells, and again if they turn out to have decimal commas.
    /// `titled` is the unit that the header names.
    pub fn settle<T>(
        input: &Input,
        rows: &Rows,
        titled: Option<TimeUnit>,
        read: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<(T, Unit)> {
        let mut reader = Self::new(
            input,
            Decimal::Point,
            input.options.unit.map(|asked| titled.unwrap_or(asked)),
        );
        let mut value = read(&mut reader);
        if reader.duration.is_some() && reader.bare_number.is_some() && titled.is_some() {
            reader = Self::new(input, Decimal::Point, titled);
            value = read(&mut reader);
        }
        let mut value = value?;
        if reader.mark_of_unclear_cells(input, Self::implies_point(rows))? == Decimal::Comma {
            drop(value);
            value = read(&mut Self::new(input, Decimal::Comma, reader.unit))?;
        }
        let unit = if reader.duration.is_some() {
            Unit::Durations
        } else {
            Unit::titled(reader.unit.or(titled))
        };
        Ok((value, unit))
    }

    /// Whether `12.500` is 12.5 unless other cells say otherwise: programs write such files.
    pub fn implies_point(rows: &Rows) -> bool {
        let delimiter = rows.lines().map(|lines| lines.delimiter);
        matches!(delimiter, Some(Delimiter::Byte(b',') | Delimiter::Blanks))
    }

    fn new(input: &Input, assumed: Decimal, unit: Option<TimeUnit>) -> Self {
        let (shows, unclear) = Default::default();
        Self {
            assumed,
            clock: input.options.clock,
            unit,
            shows,
            unclear,
            bare_number: None,
            duration: None,
        }
    }

    /// The number in `text`, and whether it is the seconds of a duration.
    #[inline]
    pub fn number(&mut self, text: &str, form: Form, place: Place) -> Option<(f64, bool)> {
        if let Some((clock, (large, small))) =
            self.clock.and_then(|clock| Some((clock, short_clock(text)?)))
        {
            return Some((
                (60.0 * large + small) * if clock == Clock::HoursMinutes { 60.0 } else { 1.0 },
                true,
            ));
        }
        let is_stored = form == Form::Stored;
        let (number, is_duration) =
            parse_time(text, if is_stored { Decimal::Point } else { self.assumed })?;
        match number.mark {
            Mark::Shows(mark) if !is_stored => note(&mut self.shows[mark as usize], place, text),
            Mark::Unclear(mark) if !is_stored => {
                note(&mut self.unclear[mark as usize], place, text)
            }
            _ => {}
        }
        Some((number.value, is_duration))
    }

    /// The time in `cell`, or why it holds none. `own` is the unit of its row or its column, where
    /// that is not the whole table's.
    pub fn read(
        &mut self,
        cell: &Cell,
        place: Place,
        own: Option<TimeUnit>,
    ) -> Result<f64, String> {
        let text = &*cell.text;
        let Some((number, is_duration)) = self.number(text, cell.form, place) else {
            return if means_empty(text) { Ok(EMPTY) } else { Err(why_unreadable(text)) };
        };
        let (number, is_duration) = match own.filter(|_| !is_duration) {
            Some(own) => (own.convert(number, TimeUnit::Seconds).min(f64::MAX), true),
            None => (number, is_duration),
        };
        let checked =
            |time| limits::check_time(time).map_err(|cause| format!("{} {cause}", quoted(text)));
        let time = checked(number)?;
        if let Some(unit) = self.unit {
            return if is_duration {
                checked(TimeUnit::Seconds.convert(time, unit))
            } else {
                Ok(time)
            };
        }
        // 0 is the same in every unit.
        if time != 0.0 {
            note(if is_duration { &mut self.duration } else { &mut self.bare_number }, place, text);
        }
        let (Some(duration), Some(number)) = (&self.duration, &self.bare_number) else {
            return Ok(time);
        };
        let ((place, other), this, that) = match is_duration {
            true => (number, "a duration", "a bare number"),
            false => (duration, "a bare number", "a duration"),
        };
        let text = quoted(text);
        Err(format!(
            "{text} is {this}, but {other} at {place} is {that}; give all a unit, or name that of \
             bare numbers with {}",
            OptionName::Unit
        ))
    }

    /// The mark with which to read cells like `1,250`. It is the point if there are none.
    fn mark_of_unclear_cells(&self, input: &Input, implies_point: bool) -> Result<Decimal> {
        let shown = match &self.shows {
            [Some((place, point)), Some((comma_place, comma))] => {
                let cause = format!(
                    "{comma} needs a decimal comma, but {point} at {place} a decimal point; \
                     write all numbers with one mark"
                );
                return Err(input.refuse_cell(*comma_place, cause));
            }
            [Some(witness), None] => Some((Decimal::Point, witness)),
            [None, Some(witness)] => Some((Decimal::Comma, witness)),
            [None, None] => None,
        };
        let [with_point, with_comma] = &self.unclear;
        let Some((place, text)) = with_point.as_ref().or(with_comma.as_ref()) else {
            return Ok(Decimal::Point);
        };
        let point_is_implied = implies_point && with_point.is_some();
        match (shown, input.options.decimal) {
            (Some((Decimal::Comma, _)), Some(Decimal::Comma)) => Ok(Decimal::Comma),
            (None | Some((Decimal::Point, _)), _) if point_is_implied && with_comma.is_none() => {
                Ok(Decimal::Point)
            }
            (Some((Decimal::Comma, (comma_place, comma))), _) if point_is_implied => {
                let cause = format!(
                    "{text} seems to have a decimal point, but {comma} at {comma_place} has a \
                     decimal comma; use one mark, or {} if points mark thousands",
                    OptionName::Decimal.set_to("comma")
                );
                Err(input.refuse_cell(*place, cause).of_kind(Ambiguous))
            }
            (Some((mark, (place, text))), asked) => {
                if asked.is_some_and(|asked| asked != mark) {
                    let mark = mark.word();
                    input.warn(
                        WarningKind::AssumedReading,
                        format!(
                            "read with a decimal {mark} despite {}, as {text} at {place} needs one",
                            OptionName::Decimal
                        ),
                    );
                }
                Ok(mark)
            }
            (None, Some(asked)) => Ok(asked),
            (None, None) => {
                let cause = format!(
                    "{text} has two readings, and no other number shows which mark is the decimal \
                     one; say so with {} or {}",
                    OptionName::Decimal.set_to("point"),
                    OptionName::Decimal.set_to("comma")
                );
                Err(input.refuse_cell(*place, cause).of_kind(Ambiguous))
            }
        }
    }
}

fn note(witness: &mut Witness, place: Place, text: &str) {
    witness.get_or_insert_with(|| (place, quoted(text)));
}
