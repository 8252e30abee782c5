//! A fleet file: a row a machine.

use super::header::Header;
use super::sample::Sample;
use crate::error::{InputErrorKind, Result};
use crate::files::cells::{Look, Title, means_empty};
use crate::files::input::Input;
use crate::files::row::{Cell, Place, Row};
use crate::files::rows::Rows;
use crate::files::time_reader::TimeReader;
use crate::fleet::{Fleet, FleetMachine};
use crate::table::limits;
use crate::text::{quoted, squeezed};
use crate::units::{Rate, TimeUnit, is_same_currency};

/// What a column holds.
enum Field {
    Machine,
    Count,
    Owner,
    /// With what its title says of the currency and the unit: `rate ($/h)`.
    Rate(Rate),
    /// With the unit in its title: `ready (min)`.
    Ready(Option<TimeUnit>),
}

pub(in crate::files) fn read_fleet(input: &Input, rows: Rows) -> Result<Fleet> {
    let unfit = || input.refuse("a fleet needs a header, such as machine,count,owner,rate,ready");
    let sample = Sample::take(input, rows).map_err(|_| unfit())?;
    let known_titles =
        |row: &Row| row.filled().filter_map(|(_, cell)| Field::of(&cell.text)).count();
    let likeliest = sample.rows.iter().enumerate().rev().max_by_key(|(_, row)| known_titles(row));
    let index = likeliest.filter(|(_, row)| known_titles(row) > 0).ok_or_else(unfit)?.0;
    let header = sample.into_header(input, index)?;
    let fields = fields(input, &header)?;

    let (rows, _) = TimeReader::settle(input, &header.body, None, |numbers| {
        let mut rows = Vec::new();
        header.for_each_row(input, |row| {
            let mut machine = FleetMachine::new("");
            for (column, field) in &fields {
                let place = row.place(*column);
                field
                    .read(row.cell(*column), place, numbers, &mut machine)
                    .map_err(|cause| input.refuse_cell(place, cause))?;
            }
            rows.push((row.number, machine));
            Ok(())
        })?;
        Ok(rows)
    })?;
    if rows.is_empty() {
        return Err(
            input.refuse_row(header.row.number, "there are no machines below this row, the header")
        );
    }
    Ok(Fleet { source: input.source.as_str().into(), rows })
}

/// Each column that is read. A misspelt one would silently give way to its default, so it is
/// refused.
fn fields(input: &Input, header: &Header) -> Result<Vec<(usize, Field)>> {
    let mut fields: Vec<(usize, Field)> = Vec::new();
    for (column, cell) in header.row.cells.iter().enumerate() {
        let refuse = |cause: String| input.refuse_cell(header.row.place(column), cause);
        let is_unused = !header.column_has(column, Look::Text)
            && (column == 0 || !header.column_has(column, Look::Time));
        if matches!(Title::of(&cell.text), Title::Index | Title::Remarks)
            || !cell.is_filled() && is_unused
        {
            continue;
        }
        let title = quoted(&cell.text);
        let field = Field::of(&cell.text).ok_or_else(|| {
            refuse(format!(
                "a fleet has no column {title}; its columns are machine, count, owner, rate and \
                 ready. Give it one of those titles, with any unit, as in \"rate ($/h)\", or call \
                 it notes to have it ignored"
            ))
        })?;
        let kind = std::mem::discriminant(&field);
        if let Some((first, _)) =
            fields.iter().find(|(_, other)| std::mem::discriminant(other) == kind)
        {
            return Err(refuse(format!("{title} repeats column {}", first + 1))
                .of_kind(InputErrorKind::BadName));
        }
        fields.push((
            column,
            if let Field::Ready(own) = field {
                Field::Ready(own.or(header.units[column]))
            } else {
                field
            },
        ));
    }
    if !fields.iter().any(|(_, field)| matches!(field, Field::Machine)) {
        return Err(input.refuse_row(header.row.number, "a fleet needs a column called machine"));
    }
    Ok(fields)
}

/// A rate of 1 in a unit such as `$/h`, of which either part may be missing.
fn rate_in(unit: &str) -> Option<Rate> {
    let (currency, per) = unit.split_at(unit.find('/').or(unit.find("per ")).unwrap_or(unit.len()));
    Rate::parse(&format!("1 {currency} {per}"), |_| Ok(1.0)).ok()
}

impl Field {
    fn of(title: &str) -> Option<Self> {
        if Title::of(title) == Title::Machine {
            return Some(Self::Machine);
        }
        match title.split_once([' ', '_']).filter(|(word, _)| word.eq_ignore_ascii_case("hourly")) {
            Some((_, rest)) => match Self::of_word_and_unit(rest)? {
                Self::Rate(rate @ Rate { per: None | Some(TimeUnit::Hours), .. }) => {
                    Some(Self::Rate(Rate { per: Some(TimeUnit::Hours), ..rate }))
                }
                _ => None,
            },
            None => Self::of_word_and_unit(title),
        }
    }

    fn of_word_and_unit(title: &str) -> Option<Self> {
        let word_end = title.find(|c: char| !c.is_alphabetic()).unwrap_or(title.len());
        let unit = title[word_end..].trim_matches([' ', '_', ',', '(', ')', '[', ']']);
        let unit = unit.strip_prefix("in ").unwrap_or(unit);
        match (squeezed(&title[..word_end]).as_str(), unit) {
            ("count" | "quantity" | "qty" | "slots", "") => Some(Self::Count),
            ("owner", "") => Some(Self::Owner),
            ("rate" | "price", _) => rate_in(unit).map(Self::Rate),
            // A title such as `$/hour`.
            ("", _) => {
                rate_in(unit).filter(|it| it.currency.is_some() && it.per.is_some()).map(Self::Rate)
            }
            ("ready", "") => Some(Self::Ready(None)),
            ("ready", _) => Some(Self::Ready(Some(unit.parse().ok()?))),
            _ => None,
        }
    }

    /// Puts what `cell` says in `machine`. An empty cell leaves the default.
    fn read(
        &self,
        cell: &Cell,
        place: Place,
        numbers: &mut TimeReader,
        machine: &mut FleetMachine,
    ) -> Result<(), String> {
        let (text, shown) = (&*cell.text, quoted(&cell.text));
        let mut number = |text: &str| numbers.number(text, cell.form, place);
        match self {
            Self::Machine => {
                limits::check_name("machine", cell.name())?;
                machine.machine = cell.name().to_owned();
            }
            // `inf` means an empty cell in a table of times, but must not mean "ready now".
            _ if means_empty(text) && !text.contains(['f', 'F', '∞']) => {}
            Self::Owner => machine.owner = Some(cell.name().to_owned()),
            Self::Count => match number(text) {
                Some((count, false)) if count >= 1.0 && count.fract() == 0.0 => {
                    machine.count = count as usize
                }
                _ => return Err(format!("the count must be a whole number from 1, not {shown}")),
            },
            Self::Rate(titled) => {
                let mut amount = |text: &str| match number(text) {
                    Some((amount, false)) => Ok(amount),
                    _ => Err(format!("{shown} is no rate; write one like 0.75, 45/h or $45/h")),
                };
                let own = Rate::parse(text, &mut amount)?;
                if let Some((own, titled)) = own.currency.as_ref().zip(titled.currency.as_ref())
                    && !is_same_currency(own, titled)
                {
                    return Err(format!(
                        "{shown} is in {own}, but its column is in {titled}; use one currency"
                    ));
                }
                let currency = own.currency.or_else(|| titled.currency.clone());
                machine.rate =
                    Some(Rate { amount: own.amount, currency, per: own.per.or(titled.per) });
            }
            Self::Ready(titled) => {
                let unfit = || {
                    format!(
                        "{shown} is no ready time; write how long it is until then, such as 30 or \
                         30 min"
                    )
                };
                let (ready, is_duration) = number(text).ok_or_else(unfit)?;
                machine.ready = limits::check_time(ready)
                    .map_err(|cause| format!("the ready time {shown} {cause}"))?;
                machine.ready_unit = if is_duration { Some(TimeUnit::Seconds) } else { *titled };
            }
        }
        Ok(())
    }
}
