//! A file's first rows, and where among them the table starts.

use super::header::Header;
use crate::error::Result;
use crate::files::cells::{Look, Title, unit_after, unit_in};
use crate::files::input::Input;
use crate::files::row::{Form, Row};
use crate::files::rows::Rows;
use crate::warning::WarningKind;

const SAMPLE_ROWS: usize = 48;
const SAMPLE_CELLS: usize = 1 << 13;

/// A file's first rows that are not blank.
pub(super) struct Sample<'a> {
    pub rows: Vec<Row<'a>>,
    /// The position before each row, and that after the last.
    pub positions: Vec<Rows<'a>>,
}

impl<'a> Sample<'a> {
    pub fn take(input: &Input, mut rows: Rows<'a>) -> Result<Self> {
        let mut sample = Self { rows: Vec::new(), positions: vec![rows.clone()] };
        let (mut row, mut cells) = (Row::default(), 0);
        // Empty cells count for little, since titles may be padded to the table's width.
        let weight = |row: &Row| row.filled().count() + row.cells.len() / 64;
        while sample.rows.len() < SAMPLE_ROWS
            && cells < SAMPLE_CELLS
            && rows.read(input, &mut row)?
        {
            // The latest row is not counted, so that even the widest header has a row below it.
            cells += sample.rows.last().map_or(0, weight);
            sample.rows.push(std::mem::take(&mut row));
            sample.positions.push(rows.clone());
        }
        if sample.rows.is_empty() {
            return Err(input.refuse("the file is empty: there are no jobs"));
        }
        Ok(sample)
    }

    /// The index of the header, if it calls a column `job` or `machine`.
    pub fn titled_header(&self) -> Option<usize> {
        let is_titled = |row: &Row| row.filled().nth(1).is_some() && row.has_title_of_names();
        let first = self.rows.iter().position(is_titled)?;
        let (above, row) = (&self.rows[..first], &self.rows[first]);
        if row.has(Look::Time) {
            // Machines may be called 1, 2, 3; but below another header, a job may be called "task".
            let is_as_wide = |other: &Row| other.extent() >= row.extent() && !other.is_comment();
            let is_plain_job = row.cell(row.margin()).text.eq_ignore_ascii_case("job");
            return (is_plain_job || !above.iter().any(is_as_wide)).then_some(first);
        }
        if row.filled().count() > 2 {
            return Some(first);
        }
        // A line such as `Machine,gpu-1` may stand above the header.
        let mut before_times = self.rows[first + 1..].iter().take_while(|row| !row.has(Look::Time));
        let has_job = |row: &Row| row.filled().any(|(_, cell)| Title::of(&cell.text) == Title::Job);
        let is_header = |other: &Row| {
            is_titled(other) && has_job(other) && (!has_job(row) || other.extent() > row.extent())
        };
        match before_times.position(is_header) {
            Some(below) => Some(first + 1 + below),
            None => (has_job(row) || self.first_row_of_table() <= first).then_some(first),
        }
    }

    /// The index of the first row that is no title above the table, going by the rows' widths.
    pub fn first_row_of_table(&self) -> usize {
        let of_times = self.rows.iter().filter(|row| !row.is_comment() && row.has(Look::Time));
        let mut extents: Vec<usize> = of_times.map(Row::extent).collect();
        extents.sort_unstable();
        let width = extents.get(extents.len() / 2).copied().unwrap_or(0);
        let is_named =
            |row: &Row| row.cell(0).form == Form::Quoted || row.cell(0).look() == Look::Text;
        let starts_table = |&index: &usize| {
            let (row, next) = (&self.rows[index], self.rows.get(index + 1));
            let is_full = row.extent() >= width || row.cells.len() >= width && row.has(Look::Time);
            let is_header_of_r = row.cells.len() + 1 == width
                && next.is_some_and(|next| is_named(next) && next.holds_times());
            !row.is_comment() && (is_full || is_header_of_r || !row.has(Look::Text))
        };
        (0..self.rows.len()).find(starts_table).unwrap_or(0)
    }

    /// Takes the row at `index` as the header, and those above it as titles.
    pub fn into_header(mut self, input: &Input, index: usize) -> Result<Header<'a>> {
        self.check_titles(input, index)?;
        let sample = self.rows.split_off(index + 1);
        let (row, body) = (self.rows.swap_remove(index), self.positions.swap_remove(index + 1));
        let mut captions =
            self.rows.iter().filter(|row| row.filled().count() == 1 || row.is_split_by_blanks);
        let caption_unit = captions.find_map(|row| {
            let caption = row.filled().map(|(_, cell)| &*cell.text).collect::<Vec<_>>().join(" ");
            Title::of(&caption).unit().or_else(|| {
                unit_after(&caption)
                    .filter(|_| !caption.ends_with("(s)") || caption.ends_with(" (s)"))
                    .or_else(|| unit_in(caption.split_once("time in ")?.1.split(' ').next()?))
            })
        });
        Ok(Header { caption_unit, ..Header::new(input, row, sample, body) })
    }

    /// Sorting a sheet can move its header down among the jobs, which must not pass for titles.
    fn check_titles(&self, input: &Input, index: usize) -> Result<()> {
        let header = &self.rows[index];
        let could_be_job = |row: &&Row| {
            row.holds_times()
                && row.extent() > 1
                && row.extent() <= header.extent()
                && !row.is_comment()
        };
        for row in self.rows[..index].iter().filter(could_be_job) {
            let cause =
                format!("holds times, but stands above the header in row {}", header.number);
            if row.filled().count() > 2 && row.extent() == header.extent() {
                return Err(input.refuse_row(row.number, format!("this row {cause}")));
            }
            input
                .warn(WarningKind::LeftOut, format!("row {} {cause}, and is left out", row.number));
        }
        Ok(())
    }
}
