//! The words that give a column its role. Every reader goes by these.

use crate::text::squeezed;
use crate::units::TimeUnit;

/// The titles of jobs, in the order in which a log's columns are preferred. An id is only a last
/// resort.
const JOBS: [&str; 15] = [
    "job",
    "jobname",
    "task",
    "taskname",
    "jobs",
    "name",
    "tasks",
    "test",
    "command",
    "cmd",
    "process",
    "taskid",
    "jobid",
    "job/machine",
    "job\\machine",
];
/// Those of them that may also head something else.
const LABELS: [&str; 14] = [
    "name", "test", "command", "cmd", "process", "id", "index", "#", "no", "nr", "item", "model",
    "workload", "order",
];
const MACHINES: [&str; 19] = [
    "machine",
    "machinename",
    "node",
    "nodelist",
    "host",
    "hostname",
    "nodename",
    "exechost",
    "lastremotehost",
    "remotehost",
    "worker",
    "provider",
    "machineid",
    "machines",
    "hosts",
    "workers",
    "providers",
    "machine/job",
    "machine\\job",
];
/// A bare `time` comes last, since in a log it is often a limit or a time of day. Nextflow's
/// `duration` includes the wait.
const TIMES: [&str; 8] =
    ["realtime", "elapsedtime", "elapsed", "runtime", "wallclock", "duration", "walltime", "time"];
/// Slurm, GNU parallel and HTCondor give these in seconds.
const TIMES_IN_SECONDS: [&str; 3] = ["elapsedraw", "jobruntime", "remotewallclocktime"];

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
    /// The unit of each row's times.
    Unit,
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
            word if word == "rownames" || LABELS.contains(&word) => Self::Label,
            word if JOBS.contains(&word) => Self::Job,
            word if MACHINES.contains(&word) => Self::Machine,
            word if TIMES_IN_SECONDS.contains(&word) => Self::Time(Some(TimeUnit::Seconds)),
            "unit" | "units" | "timeunit" => Self::Unit,
            "note" | "notes" | "remark" | "remarks" | "comment" | "comments" | "description" => {
                Self::Remarks
            }
            "bid" | "seconds" | "minutes" | "hours" => Self::Time(TimeUnit::called(&word)),
            _ => Self::of_time(&word).unwrap_or(Self::Other),
        }
    }

    fn of_time(word: &str) -> Option<Self> {
        let unit = TIMES
            .iter()
            .find_map(|start| word.strip_prefix(start))
            .or(word.strip_prefix("bid").filter(|&unit| unit != "s"))?;
        match unit {
            "" | "s" => Some(Self::Time(None)),
            _ => {
                unit_in(unit.strip_prefix("in").unwrap_or(unit)).map(|unit| Self::Time(Some(unit)))
            }
        }
    }

    /// How well `text` suits a log's column of this kind, the best being 0.
    pub fn rank(self, text: &str) -> Option<usize> {
        let word = squeezed(text);
        match self {
            Self::Job => JOBS.iter().position(|known| *known == word),
            Self::Machine => MACHINES.iter().position(|known| *known == word),
            _ => Self::of(text).is_time().then(|| {
                TIMES.iter().position(|known| word.starts_with(known)).unwrap_or(TIMES.len() - 2)
            }),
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

/// The unit that is all of `text`, perhaps in brackets.
pub(in crate::files) fn unit_in(text: &str) -> Option<TimeUnit> {
    TimeUnit::called(&text.trim_matches(['(', ')', '[', ']', ',', ' ']).to_lowercase())
}

/// The unit that ends a name or a caption: `gpu (min)`, or `Times in minutes`. A capital or a lone
/// `m` is more likely a size, as in `box (M)`.
pub(in crate::files) fn unit_after(text: &str) -> Option<TimeUnit> {
    let text = Some(text.trim_end_matches(['.', ':'])).filter(|text| !text.starts_with('\''))?;
    let bracketed = text.strip_suffix([')', ']']).and_then(|text| text.rsplit_once(['(', '[']));
    let (_, word) = bracketed.or_else(|| text.rsplit_once(" in "))?;
    let word = word.strip_prefix("in ").unwrap_or(word);
    unit_in(word).filter(|_| word.len() > 1 || matches!(word, "s" | "h"))
}
