//! The words that give a column its role.

use crate::units::TimeUnit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::files) enum Title {
    Job,
    Machine,
    /// With its unit, if it states one: `time (min)`.
    Time(Option<TimeUnit>),
    /// What pandas and R call a column of row labels that had no title.
    Index,
    /// A word under which numbers are names, if it heads the first column: `id`.
    Label,
    Remarks,
    Other,
}

impl Title {
    pub fn of(text: &str) -> Self {
        if text.len() > 32 || text.starts_with('\'') {
            return Self::Other;
        }
        let is_numbered = |start| {
            text.strip_prefix(start).is_some_and(|number: &str| number.parse::<u32>().is_ok())
        };
        if is_numbered("Unnamed: ") || is_numbered("...") {
            return Self::Index;
        }
        if text.ends_with(|c: char| c.is_ascii_digit()) {
            return Self::Other;
        }
        // `numpy.savetxt` writes its header as a comment.
        let word = squeezed(text.strip_prefix("# ").unwrap_or(text));
        match word.as_str() {
            "job" | "jobs" | "jobname" | "jobid" | "task" | "tasks" | "taskname" | "taskid"
            | "job/machine" | "job\\machine" => Self::Job,
            "machine" | "machines" | "machinename" | "machineid" | "machine/job"
            | "machine\\job" => Self::Machine,
            "name" | "id" | "index" | "#" | "no" | "nr" | "item" | "model" | "workload"
            | "order" | "rownames" => Self::Label,
            "note" | "notes" | "remark" | "remarks" | "comment" | "comments" | "description" => {
                Self::Remarks
            }
            "bid" | "seconds" | "minutes" | "hours" => Self::Time(TimeUnit::called(&word)),
            _ => Self::of_time(&word).unwrap_or(Self::Other),
        }
    }

    fn of_time(word: &str) -> Option<Self> {
        let starts = ["time", "duration", "runtime", "elapsed"];
        let unit = starts.iter().find_map(|start| word.strip_prefix(start))?;
        match unit {
            "" | "s" => Some(Self::Time(None)),
            _ => TimeUnit::called(unit.trim_matches(['(', ')', '[', ']']))
                .map(|unit| Self::Time(Some(unit))),
        }
    }

    /// The unit that a title of times states.
    pub fn unit(self) -> Option<TimeUnit> {
        if let Self::Time(unit) = self { unit } else { None }
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Time(_))
    }
}

/// A title in small letters, without what separates its words: `Job name` is `job_name`.
pub(in crate::files) fn squeezed(title: &str) -> String {
    let kept = title.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '_' | '-' | '.'));
    kept.flat_map(char::to_lowercase).collect()
}
