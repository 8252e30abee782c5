//! The benchmark formats, which are numbers between blanks: HCSP and Fanjul-Peyro.

use crate::error::InputErrorKind::{Ambiguous, BadTime};
use crate::error::{Error, Result};
use crate::files::cells::{Look, Mark, Number, means_empty};
use crate::files::fast::Words;
use crate::files::input::Input;
use crate::files::options::Decimal;
use crate::files::row::{Place, Row};
use crate::files::rows::Rows;
use crate::files::text::{Delimiter, Lines};
use crate::option::OptionName::{Shape, Transpose};
use crate::table::{EMPTY, Matrix, NameList, Names, Table, limits};
use crate::text::{counted, grouped, quoted};
use crate::warning::WarningKind;

/// The table in a benchmark file, or `None` if this is some other layout.
pub(super) fn read(input: &Input, rows: &Rows) -> Result<Option<Table>> {
    let Some(file) = rows.lines().and_then(|lines| File::open(input, lines)) else {
        return Ok(None);
    };
    let (count, claim) = (file.words.len(), file.claim());
    let is_grid = file.first_line.len() > 1 && file.is_even();
    let shape = input.options.shape;
    if let Some(shape @ (jobs, machines)) = shape
        && jobs.checked_mul(machines) == Some(count)
    {
        // Rows as long as there are jobs are more likely machines than a wrapped list.
        let is_sideways =
            is_grid && machines > 1 && file.widths(Delimiter::Blanks).starts_with(&[jobs]);
        return match (is_sideways, input.options.transpose) {
            (true, true) => Ok(None),
            (true, false) if jobs != machines => Err(input.refuse(format!(
                "each row has a number for every job; use {Transpose}, not {Shape}"
            ))),
            _ => file.read_hcsp(shape, 0).map(Some),
        };
    }
    if let Some(claim) = &claim
        && let Some(table) = file.read_as_claimed(claim)?
    {
        return Ok(Some(table));
    }
    match (claim, shape) {
        (Some(Claim { shape, length }), _) if !is_grid => {
            Err(file.refuse_count("the first line", shape, count - length))
        }
        _ if is_grid && file.lines.delimiter != Delimiter::Blanks => Ok(None),
        (_, Some(shape)) => Err(file.refuse_count(&Shape.to_string(), shape, count)),
        (Some(Claim { shape, length }), _)
            if shape.1 == length && file.lines.rest.contains('.') =>
        {
            input.warn(
                WarningKind::AssumedReading,
                "the first line is read as a job's times, since it does not fit the file \
                 as the numbers of jobs and machines",
            );
            Ok(None)
        }
        _ if file.first_line.len() == 1 && count > 1 && file.is_even() => Err(input
            .refuse(format!(
                "one column of {} may be one machine's times, or a benchmark that lacks its first \
             line; give the jobs and machines, as in {} or {}",
                counted(count, "number"),
                as_option((count, 1)),
                as_option((512, 16)),
            ))
            .of_kind(Ambiguous)),
        _ => Ok(None),
    }
}

fn as_option((jobs, machines): (usize, usize)) -> String {
    Shape.set_to(format!("{jobs}x{machines}"))
}

/// What a first line of two or three whole numbers says.
struct Claim {
    shape: (usize, usize),
    /// The numbers in that line.
    length: usize,
}

/// A text that starts with a line of numbers between blanks.
struct File<'a> {
    input: &'a Input<'a>,
    /// From the first line of numbers on.
    lines: Lines<'a>,
    first_line: Vec<&'a str>,
    words: Words<'a>,
}

impl<'a> File<'a> {
    fn open(input: &'a Input, lines: &Lines<'a>) -> Option<Self> {
        if !matches!(lines.delimiter, Delimiter::Blanks | Delimiter::Byte(b'\t')) {
            return None;
        }
        let (mut lines, mut row) = (lines.clone(), Row::default());
        let mut ahead = lines.clone();
        while ahead.read(&mut row).ok()? && row.is_comment() {
            lines = ahead.clone();
        }
        let line = lines.rest.trim_start().split(['\n', '\r']).next()?;
        // A few words tell a first line from a grid's row, however long that is.
        let first_line: Vec<&str> = line.split_ascii_whitespace().take(8).collect();
        let is_number = |word: &&str| Look::of(word) != Look::Text;
        (!first_line.is_empty() && first_line.iter().all(is_number)).then(|| Self {
            input,
            words: Words::index(lines.rest),
            lines,
            first_line,
        })
    }

    fn claim(&self) -> Option<Claim> {
        let count = |word: &&str| {
            word.bytes()
                .all(|byte| byte.is_ascii_digit())
                .then(|| word.parse().unwrap_or(usize::MAX))
        };
        let numbers: Vec<usize> = self.first_line.iter().map(count).collect::<Option<_>>()?;
        let ([jobs, machines] | [jobs, machines, _]) = numbers[..] else { return None };
        Some(Claim { shape: (jobs, machines), length: numbers.len() })
    }

    /// The numbers of cells in the first few rows.
    fn widths(&self, delimiter: Delimiter) -> Vec<usize> {
        let (mut lines, mut row) = (Lines { delimiter, ..self.lines.clone() }, Row::default());
        let width = || lines.read(&mut row).ok()?.then_some(row.cells.len());
        std::iter::from_fn(width).take(3).collect()
    }

    /// Whether the rows start out like those of a grid.
    fn is_even(&self) -> bool {
        self.widths(self.lines.delimiter).is_sorted_by(|a, b| a == b)
    }

    /// `None` if the file does not hold as many numbers as its first line calls for.
    fn read_as_claimed(&self, &Claim { shape, length }: &Claim) -> Result<Option<Table>> {
        let (cells, count) = (shape.0.saturating_mul(shape.1), self.words.len() - length);
        if cells == 0 {
            return Ok(None);
        }
        let repeats_machines = self.words.get(length).parse() == Ok(shape.1);
        let widths = self.widths(Delimiter::Blanks);
        if repeats_machines && count - 1 == cells.saturating_mul(2) && !self.is_even() {
            return self.read_fanjul_peyro(shape, length + 1).map(Some);
        }
        // Half a Fanjul-Peyro file has as many numbers as a whole HCSP one.
        if repeats_machines && widths == [length, 1, shape.1.saturating_mul(2)] {
            limits::check_shape(shape.0, shape.1).map_err(|cause| self.input.refuse(cause))?;
            let (needed, found) = (grouped(2 * cells), grouped(count - 1));
            let cause = match count - 1 > 2 * cells {
                true => {
                    "more follows the times, such as set-up times or resources, which edgeskip \
                     does not model"
                }
                false => "is the file cut short?",
            };
            return Err(self.input.refuse(format!(
                "the first line calls for {needed} numbers in pairs of a machine and a time, \
                 but there are {found}; {cause}"
            )));
        }
        if count != cells {
            return Ok(None);
        }
        let could_be_grid = self.is_even() && self.input.options.shape != Some(shape);
        if could_be_grid && self.input.options.transpose {
            return Ok(None);
        }
        if could_be_grid {
            self.doubt_first_line(shape, length)?;
        }
        self.read_hcsp(shape, length).map(Some)
    }

    /// A first line that fits the file, but is as long as the rows below it, may be a job's times.
    fn doubt_first_line(&self, (jobs, machines): (usize, usize), length: usize) -> Result<()> {
        let as_grid = as_option((self.words.len() / length, length));
        let is_usual =
            machines == length && matches!(self.first_line.get(2), None | Some(&("0" | "1")));
        if !is_usual && !self.lines.rest.contains('.') {
            return Err(self
                .input
                .refuse(format!(
                    "the first line may be the numbers of jobs and machines ({}) or a job's times \
                 ({as_grid}); say which",
                    as_option((jobs, machines))
                ))
                .of_kind(Ambiguous));
        }
        self.input.warn(
            WarningKind::AssumedReading,
            format!(
                "the first line is read as the numbers of jobs and machines; \
             if it holds a job's times, use {as_grid}"
            ),
        );
        Ok(())
    }

    fn refuse_count(
        &self,
        claimant: &str,
        (jobs, machines): (usize, usize),
        found: usize,
    ) -> Error {
        if let Err(cause) = limits::check_shape(jobs, machines) {
            return self.input.refuse(format!("by {claimant}, {cause}"));
        }
        let hint = if found < jobs * machines {
            "; is the file cut short?"
        } else {
            "; more follows the times, which edgeskip does not model"
        };
        let (needed, found) = (counted(jobs * machines, "time"), grouped(found));
        self.input.refuse(format!(
            "{claimant} calls for {needed} ({jobs} jobs × {machines} machines), \
             but the file has {found}{hint}"
        ))
    }

    fn names(&self, (jobs, machines): (usize, usize)) -> Result<(Names, Names)> {
        limits::check_room(jobs, machines).map_err(|cause| self.input.refuse(cause))?;
        let numbered = |prefix, count| {
            Names::new(NameList::numbered(prefix, count)).expect("numbers are distinct")
        };
        Ok((numbered('j', jobs), numbered('m', machines)))
    }

    /// Reads all times, job by job, from the word numbered `start`.
    fn read_hcsp(&self, shape: (usize, usize), start: usize) -> Result<Table> {
        let (jobs, machines) = self.names(shape)?;
        let source = &self.input.source;
        if let Some(times) = self.words.read_matrix(start, &jobs, &machines) {
            return Ok(Table::from_sorted(source, jobs, machines, times));
        }
        let times = self.words.from(start).map(|word| self.time(word)).collect::<Result<_>>()?;
        Ok(Table::from_listed(source, jobs, machines, times))
    }

    /// Reads each job's pairs of a machine and a time, from the word numbered `start`.
    fn read_fanjul_peyro(&self, shape: (usize, usize), start: usize) -> Result<Table> {
        let (jobs, machines) = self.names(shape)?;
        let mut times = Matrix::build(shape.0, shape.1, |_, row| row.fill(f64::NAN));
        let mut words = self.words.from(start);
        for job in jobs.listed() {
            for _ in 0..shape.1 {
                let (number, time) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
                let Some(column) = number.parse().ok().filter(|&column| column < shape.1) else {
                    let cause = format!("is no machine's number, from 0 to {}", shape.1 - 1);
                    return Err(self.refuse_word(number, &cause));
                };
                let cell = &mut times.row_mut(job)[machines.index_at(column)];
                if !std::mem::replace(cell, self.time(time)?).is_nan() {
                    return Err(self.refuse_word(number, "is a machine that this job has twice"));
                }
            }
        }
        Ok(Table::from_sorted(&self.input.source, jobs, machines, times))
    }

    /// Programs write these formats, so their decimal mark is the point.
    fn time(&self, word: &str) -> Result<f64> {
        let time = match Number::parse(word, Decimal::Point) {
            Some(Number {
                mark: Mark::Shows(Decimal::Comma) | Mark::Unclear(Decimal::Comma),
                ..
            }) => Err("is not a number with a decimal point, as a benchmark file must have"),
            Some(number) => limits::check_time(number.value),
            None if means_empty(word) => Ok(EMPTY),
            None => Err("is not a number"),
        };
        time.map_err(|cause| self.refuse_word(word, cause))
    }

    /// `word` is a slice of the file's text, which gives its place.
    fn refuse_word(&self, word: &str, cause: &str) -> Error {
        let text = self.lines.rest;
        let before = &text[..word.as_ptr().addr() - text.as_ptr().addr()];
        let line_ends = before.matches('\n').count().max(before.matches('\r').count());
        let line = before.rsplit(['\n', '\r']).next().unwrap_or("");
        let row = self.lines.rows_read + line_ends + 1;
        let place = Place { row, column: line.split_ascii_whitespace().count() };
        self.input.refuse_cell(place, format!("{} {cause}", quoted(word))).of_kind(BadTime)
    }
}
