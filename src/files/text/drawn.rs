//! Tables that are drawn: Markdown, boxes, and columns that line up.
//!
//! Each is rewritten line for line, with a unit separator (ASCII 31) between its cells.

use unicode_width::UnicodeWidthChar;

use crate::files::cells::Title;
use crate::units::TimeUnit;

const BARS: [char; 5] = ['|', '┆', '│', '┃', '║'];
const CUT: &str = "\x1f";
/// The rule below a header is among so many lines.
const FIRST_LINES: usize = 40;

/// polars and DuckDB print each column's type below its title.
fn names_types(line: &str) -> bool {
    const TYPES: [&str; 12] = [
        "str", "cat", "i", "u", "f", "varchar", "int", "bigint", "integer", "float", "double",
        "decimal",
    ];
    let mut cells = line.split(BARS).map(str::trim).filter(|cell| !cell.is_empty());
    let is_type = |cell: &str| {
        cell.len() > 2 && TYPES.contains(&cell.trim_end_matches(|c: char| !c.is_alphabetic()))
    };
    line.contains(BARS) && cells.all(is_type)
}

/// A lone carriage return ends a line too.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

/// Whether a line holds only what rules and corners are drawn with.
fn is_rule(line: &str) -> bool {
    let is_drawn =
        |c: char| matches!(c, '-' | '=' | '+' | '|' | ':' | ' ' | '\u{2500}'..='\u{257f}');
    line.chars().all(is_drawn)
        && ["--", "==", "|-", ":-", "─", "━", "═"].iter().any(|dash| line.contains(dash))
}

/// The text of a drawn table, or `None` if it is none.
pub(in crate::files) fn cut_drawn(text: &str) -> Option<String> {
    let first: Vec<&str> = lines(text.get(..1 << 20).unwrap_or(text)).take(FIRST_LINES).collect();
    if let Some(cut) = cut_printed_frame(text, &first) {
        return Some(cut);
    }
    let has_bars = |line: &str| line.contains(BARS) && !is_rule(line);
    let at = (1..first.len()).find(|&at| {
        is_rule(first[at])
            && !is_rule(first[at - 1])
            && (has_bars(first[at - 1])
                || first[at].trim().contains(' ')
                    && !first[at].contains(|c| !matches!(c, '-' | '=' | '─' | ' ')))
    })?;
    // A written table may have such a line inside a quoted name.
    if text.starts_with("job,") {
        return None;
    }
    let (is_boxed, starts) = (has_bars(first[at - 1]), word_starts(first[at]));
    let is_framed = first[at - 1].trim_start().starts_with(BARS);
    let cut = |(index, line): (usize, &str)| match line {
        _ if is_rule(line)
            || line.starts_with("```")
            || index.abs_diff(at) == 1 && names_types(line) =>
        {
            String::new()
        }
        _ if index + 1 < at && !line.contains(BARS) => line.to_owned(),
        _ if is_boxed => cut_at_bars(line, is_framed),
        _ => cut_at(line, &starts).unwrap_or_else(|| words(line)),
    };
    Some(lines(text).enumerate().map(|line| cut(line) + "\n").collect())
}

/// pandas prints the title of its index on a line of its own, below the other titles.
fn cut_printed_frame(text: &str, first: &[&str]) -> Option<String> {
    let (header, title) = (first.first()?, first.get(1)?.trim_end());
    let others = header.strip_prefix(&" ".repeat(title.len() + 1))?;
    let is_title = matches!(Title::of(title), Title::Job | Title::Machine | Title::Label);
    (is_title && !header.contains([',', ';', '\t', '|'])).then(|| {
        let body: String = lines(text).skip(2).flat_map(|line| [line, "\n"]).collect();
        cut_aligned(&format!("{title} {others}\n\n{body}"))
    })
}

/// A line without a bar is prose around the table.
fn cut_at_bars(line: &str, is_framed: bool) -> String {
    let line =
        if line.contains(BARS) { line.trim().replace("\\|", "\0") } else { return String::new() };
    let inner = line
        .strip_prefix(BARS)
        .filter(|_| is_framed)
        .map_or(&*line, |rest| rest.strip_suffix(BARS).unwrap_or(rest));
    let plain = |cell: &str| {
        let marks = ["**", "`"].iter();
        let cell = marks.fold(cell.trim(), |cell, mark| {
            cell.strip_prefix(mark).and_then(|it| it.strip_suffix(mark)).unwrap_or(cell)
        });
        cell.replace('\0', "|").replace("\\_", "_")
    };
    inner.split(BARS).map(plain).collect::<Vec<_>>().join(CUT)
}

/// The text of a table whose cells may hold blanks or be missing, cut where all its lines are blank
/// between two titles of the first. If they do not line up so, it is cut into words.
pub(in crate::files) fn cut_aligned(text: &str) -> String {
    let titles = word_starts(lines(text).find(|line| !line.trim().is_empty()).unwrap_or_default());
    let mut is_inked = vec![false; titles.last().map_or(0, |last| last + 1)];
    for line in lines(text) {
        is_inked.iter_mut().zip(line.chars()).for_each(|(is_inked, c)| *is_inked |= c != ' ');
    }
    let start = |pair: &[usize]| (pair[0] + 1..=pair[1]).rfind(|&at| !is_inked[at - 1]);
    let starts: Option<Vec<usize>> =
        [Some(0)].into_iter().chain(titles.windows(2).map(start)).collect();
    let cut = |line: &str| {
        starts.as_ref().and_then(|starts| cut_at(line, starts)).unwrap_or_else(|| words(line))
    };
    lines(text).map(|line| cut(line) + "\n").collect()
}

fn word_starts(line: &str) -> Vec<usize> {
    let pairs = " ".chars().chain(line.chars()).zip(line.chars()).enumerate();
    pairs.filter(|&(_, (before, c))| before == ' ' && c != ' ').map(|(at, _)| at).collect()
}

/// `None` if a cell runs into the next. Programs pad by characters, by bytes or by width on a
/// screen.
fn cut_at(line: &str, starts: &[usize]) -> Option<String> {
    let widths: [fn(char) -> usize; 3] = [|_| 1, char::len_utf8, |c| c.width().unwrap_or(0)];
    widths.into_iter().find_map(|width| {
        let (mut cut, mut at, mut rest) = (String::new(), 0, starts.get(1..)?);
        for c in line.chars() {
            if let Some((_, later)) = rest.split_first().filter(|(start, _)| at >= **start) {
                (cut, rest) = (cut.ends_with(' ').then_some(cut)? + CUT, later);
            }
            cut.push(c);
            at += width(c);
        }
        Some(cut + &CUT.repeat(rest.len()))
    })
}

/// A line cut at its blanks. A unit stays with its number, as in `600 second(s)`.
fn words(line: &str) -> String {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_unit =
        |word: &str| word.len() > 2 && TimeUnit::called(word.trim_end_matches("(s)")).is_some();
    let cells = words.chunk_by(|word, next| word.parse::<f64>().is_ok() && is_unit(next));
    cells.map(|words| words.join(" ")).collect::<Vec<_>>().join(CUT)
}
