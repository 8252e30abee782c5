//! Finding what stands between a text's cells.

use super::lines::{Delimiter, Lines};
use crate::files::cells::Look;
use crate::files::row::Row;

const SAMPLE_BYTES: usize = 1 << 16;
const SAMPLE_ROWS: usize = 40;

/// How much like a table a text is when split in some way. The first field weighs most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    has_header: bool,
    /// The most rows in succession that are split into equally many cells.
    even_rows: usize,
    rows_of_times: usize,
    rows_with_a_time: usize,
}

impl<'a> Lines<'a> {
    /// The rows of `text`, split as its `sep=` line says, or else as makes it most like a table.
    pub fn sniff(text: &'a str) -> Self {
        // DOS marks the end of a file, and tools that add a byte-order mark may add a second.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        Self::declared(text).unwrap_or_else(|| Self {
            rest: text,
            delimiter: likeliest_delimiter(text),
            rows_read: 0,
        })
    }

    fn declared(text: &'a str) -> Option<Self> {
        let (word, after) = text.strip_prefix('"').unwrap_or(text).split_at_checked(4)?;
        let byte = *after.as_bytes().first().filter(|_| word.eq_ignore_ascii_case("sep="))?;
        if !(byte.is_ascii_punctuation() || byte == b'\t' || byte == b' ') || byte == b'"' {
            return None;
        }
        let rest = after.trim_start_matches([char::from(byte), '"', ' ']);
        let is_whole_line = rest.is_empty() || rest.starts_with(['\n', '\r']);
        is_whole_line.then_some(Self { rest, delimiter: Delimiter::Byte(byte), rows_read: 0 })
    }
}

fn likeliest_delimiter(text: &str) -> Delimiter {
    // A written table is never in doubt, whatever its names hold.
    if text.starts_with("job,") {
        return Delimiter::Byte(b',');
    }
    let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    let sample = &text[..end.unwrap_or(0)];
    let occurs = |byte: &u8| memchr::memchr(*byte, sample.as_bytes()).is_some();
    // Of equals the last wins, so those that also turn up inside numbers and names come first.
    let candidates = b",|;\t".iter().copied().filter(occurs).map(Delimiter::Byte);
    let fits = candidates.map(|delimiter| (fit(sample, delimiter), delimiter));
    let Some((best, delimiter)) = fits.max_by_key(|(fit, _)| *fit) else {
        return Delimiter::Blanks;
    };
    if best.has_header {
        return delimiter;
    }
    // Spaces split any title into words, so only their times count.
    let blanks = fit(sample, Delimiter::Blanks);
    let is_better = blanks.rows_of_times > best.rows_of_times && blanks.even_rows >= best.even_rows;
    if is_better || best.even_rows == 0 { Delimiter::Blanks } else { delimiter }
}

fn fit(sample: &str, delimiter: Delimiter) -> Fit {
    let mut lines = Lines { rest: sample, delimiter, rows_read: 0 };
    let (mut fit, mut row) = (Fit::default(), Row::default());
    let (mut width, mut streak) = (0, 0);
    for _ in 0..SAMPLE_ROWS {
        // The sample may end inside a quote, and the cells before that still count.
        let read = lines.read(&mut row);
        if read != Ok(false) && row.cells.len() > 1 && !row.is_comment() {
            fit.has_header |= row.has_title_of_names();
            fit.rows_of_times += usize::from(row.holds_times());
            fit.rows_with_a_time += usize::from(row.has(Look::Time));
            streak = if row.cells.len() == width { streak + 1 } else { 1 };
            width = row.cells.len();
            fit.even_rows = fit.even_rows.max(streak);
        }
        if read != Ok(true) {
            break;
        }
    }
    fit
}
