//! Which rows of a scheduler's log are whole, successful runs on one machine.
//!
//! The rules go by the titles of the columns, so they serve any log that has such columns.

use std::collections::{BTreeMap, HashMap};

use crate::option::OptionName::JobColumn;
use crate::text::{counted, grouped, quoted, some_of, squeezed};
use crate::warning::WarningKind;

/// Titles and states are compared [`squeezed`].
const STATE_TITLES: [&str; 6] = ["state", "status", "stat", "st", "jobstatus", "jobstate"];
/// These are taken for states only if some first row has a word for success in them.
const RESULT_TITLES: [&str; 4] = ["result", "outcome", "conclusion", "success"];
const EXIT_TITLES: [&str; 10] = [
    "exit",
    "exitbysignal",
    "exitcode",
    "exitval",
    "exitstatus",
    "exitsignal",
    "signal",
    "returncode",
    "retcode",
    "rc",
];
/// Tasks of different workflows may share a name.
const WORKFLOW_TITLES: [&str; 4] = ["dagid", "dag", "workflow", "pipeline"];
/// A run in any other state may have stopped early, and would pass for a fast one.
const SUCCESSES: [&str; 16] = [
    "completed",
    "complete",
    "cd",
    "c",
    "done",
    "success",
    "succeeded",
    "successful",
    "ok",
    "passed",
    "pass",
    "finished",
    "cached",
    "true",
    "yes",
    "0",
];
/// HTCondor's `JobStatus` of a completed job.
const CONDOR_COMPLETED: &str = "4";
/// The steps that Slurm adds to every job.
const SLURM_STEPS: [&str; 3] = ["batch", "extern", "interactive"];

/// Slurm marks where it cut a name with a plus sign, and LSF with a star.
fn is_cut_short(name: &str) -> bool {
    name.ends_with('+') || name.starts_with('*')
}

pub(crate) struct Screen {
    job: usize,
    /// The title of the machines' column.
    machine_title: String,
    /// Each column of states, and whether it is HTCondor's.
    states: Vec<(usize, bool)>,
    /// Each column of exit codes, and whether it is about signals.
    exits: Vec<(usize, bool)>,
    /// Slurm's `JobID`, and its `JobName`.
    id: Option<usize>,
    slurm_name: Option<usize>,
    workflow: Option<usize>,
    /// Whether cells are padded to a width, so that long ones may be cut.
    is_spaced: bool,
    seen: Seen,
}

/// What the rows so far have shown.
#[derive(Default)]
struct Seen {
    row: usize,
    id: String,
    /// The unsuccessful runs, by their state or exit code.
    failures: BTreeMap<String, usize>,
    steps: usize,
    shared_runs: usize,
    cut_name: Option<String>,
    /// The first task of each array, by its name; and a name that has several.
    array_tasks: HashMap<String, String>,
    array: Option<String>,
    /// The first workflow of each job; and a job that is in several.
    workflows: HashMap<String, String>,
    reused: Option<String>,
}

impl Screen {
    /// `sampled` gives a column's first cells.
    pub fn new<'a>(
        titles: &[&str],
        job: usize,
        machine: Option<usize>,
        is_spaced: bool,
        sampled: impl Fn(usize) -> Vec<&'a str>,
    ) -> Self {
        let words: Vec<String> = titles.iter().map(|title| squeezed(title)).collect();
        let titled = |known: &[&str]| {
            (0..words.len())
                .filter(|&at| known.contains(&&*words[at]) && at != job && Some(at) != machine)
                .collect::<Vec<_>>()
        };
        let has_success = |&column: &usize| {
            sampled(column).iter().any(|&cell| cell != "0" && SUCCESSES.contains(&&*squeezed(cell)))
        };
        let states = titled(&STATE_TITLES)
            .into_iter()
            .chain(titled(&RESULT_TITLES).into_iter().filter(has_success));
        let first = |known: &[&str]| words.iter().position(|word| known.contains(&&**word));
        // Other schedulers have dots in their ids, as HTCondor does in `12.0`.
        let is_slurm =
            first(&["elapsed", "elapsedraw", "nodelist"]).is_some() || titles.contains(&"JobID");
        Self {
            job,
            machine_title: machine.map(|machine| words[machine].clone()).unwrap_or_default(),
            states: states.map(|column| (column, words[column] == "jobstatus")).collect(),
            exits: titled(&EXIT_TITLES)
                .into_iter()
                .map(|at| (at, words[at].ends_with("signal")))
                .collect(),
            id: first(&["jobid", "jobidraw"]).filter(|_| is_slurm),
            slurm_name: first(&["jobname"]).filter(|_| is_slurm || titles.contains(&"JobName")),
            workflow: titled(&WORKFLOW_TITLES).first().copied(),
            is_spaced,
            seen: Seen::default(),
        }
    }

    /// Whether the log has nothing that a row could be left out or changed for.
    pub fn keeps_all(&self) -> bool {
        let has_marks = !self.states.is_empty()
            || !self.exits.is_empty()
            || self.id.or(self.slurm_name).or(self.workflow).is_some();
        !has_marks && !self.is_spaced && !self.names_hosts()
    }

    fn names_hosts(&self) -> bool {
        self.machine_title.contains("host") || self.machine_title.contains("node")
    }

    /// The machine of the run in a row, or `None` if the row is left out.
    pub fn machine_of_run<'a>(
        &mut self,
        row: usize,
        cell: impl Fn(usize) -> &'a str,
        machine: &'a str,
        has_time: bool,
    ) -> Option<&'a str> {
        // The reader may start again.
        if row <= self.seen.row {
            self.seen = Seen::default();
        }
        self.seen.row = row;
        if self.is_step(&cell) {
            self.seen.steps += 1;
            return None;
        }
        if let Some(failure) = self
            .failure(&cell)
            .or_else(|| (machine == "None assigned").then(|| "never started".to_owned()))
        {
            *self.seen.failures.entry(failure).or_default() += 1;
            return None;
        }
        let job = Some(cell(self.job)).filter(|_| has_time)?;
        if machine.is_empty() && !self.states.is_empty() {
            *self.seen.failures.entry("on no machine".to_owned()).or_default() += 1;
            return None;
        }
        let Some(machine) = self.single_host(machine) else {
            self.seen.shared_runs += 1;
            return None;
        };
        if let Some(name) =
            [job, machine].into_iter().find(|name| self.is_spaced && is_cut_short(name))
        {
            self.seen.cut_name.get_or_insert_with(|| name.to_owned());
        }
        if let Some(workflow) = self.workflow.map(&cell).filter(|_| self.seen.reused.is_none())
            && self.seen.workflows.entry(job.to_owned()).or_insert_with(|| workflow.to_owned())
                != workflow
        {
            self.seen.reused = Some(job.to_owned());
        }
        let task = self.id.filter(|&id| id != self.job).and_then(|id| cell(id).split_once('_'));
        if let Some((_, task)) = task.filter(|_| self.seen.array.is_none())
            && self.seen.array_tasks.entry(job.to_owned()).or_insert_with(|| task.to_owned())
                != task
        {
            self.seen.array = Some(job.to_owned());
        }
        Some(machine)
    }

    /// A step's id has a dot, as in `1234.batch`, unless the id is missing or was cut short.
    fn is_step<'a>(&mut self, cell: &impl Fn(usize) -> &'a str) -> bool {
        let has_step_name = self.slurm_name.is_some_and(|name| SLURM_STEPS.contains(&cell(name)));
        let Some(id) = self.id.map(cell) else { return has_step_name };
        let is_step = id.contains('.')
            || id.strip_suffix('+').is_some_and(|start| has_step_name || start == self.seen.id);
        if !is_step {
            id.clone_into(&mut self.seen.id);
        }
        is_step
    }

    fn failure<'a>(&self, cell: &impl Fn(usize) -> &'a str) -> Option<String> {
        let by_state = self.states.iter().find_map(|&(column, is_condor)| {
            let state = cell(column);
            let is_success = state.is_empty()
                || is_condor && state == CONDOR_COMPLETED
                || SUCCESSES.contains(&&*squeezed(state));
            (!is_success).then(|| quoted(state.split(" by ").next().unwrap_or(state)))
        });
        let has_failed = |&(column, is_signal): &(usize, bool)| match &*squeezed(cell(column)) {
            // HTCondor defines either the exit code or the signal.
            "undefined" => !is_signal,
            code => code == "true" || code.contains(|c| matches!(c, '1'..='9')),
        };
        by_state.or_else(|| self.exits.iter().any(has_failed).then(|| "exit code not 0".to_owned()))
    }

    /// The host in a scheduler's notation, or `None` if there are several.
    fn single_host<'a>(&self, cell: &'a str) -> Option<&'a str> {
        match &*self.machine_title {
            // LSF: `4*a:4*b`.
            "exechost" => {
                let mut hosts = cell.split(':').filter_map(|host| host.rsplit('*').next());
                hosts.next().filter(|first| hosts.all(|host| host == *first))
            }
            // HTCondor: `slot1_2@a`.
            "remotehost" | "lastremotehost" => cell.rsplit('@').next(),
            // GNU parallel's name for the computer that it runs on.
            "host" if cell == ":" => Some("localhost"),
            // Slurm: `a,b` or `n[01-02]`.
            _ if self.names_hosts()
                && (cell.contains(',')
                    || cell.split_once('[').is_some_and(|(_, range)| range.contains('-'))) =>
            {
                None
            }
            _ => Some(cell),
        }
    }

    /// What was left out, and what may have been merged.
    pub fn notes(self) -> Vec<(WarningKind, String)> {
        let Seen { failures, steps, shared_runs, cut_name, array, reused, .. } = self.seen;
        let failed: usize = failures.values().sum();
        let causes = failures
            .iter()
            .map(|(cause, &count)| format!("{cause} ({})", grouped(count)))
            .collect::<Vec<_>>();
        let causes =
            if causes.len() <= 12 { causes.join(", ") } else { some_of(causes.into_iter()) };
        let left_out = [
            (failed > 0).then(|| format!("left out {} that did not succeed: {causes}", counted(failed, "run"))),
            (shared_runs > 0).then(|| format!("left out {} on several nodes at once", counted(shared_runs, "run"))),
            (steps > 0 && self.id.is_none()).then(|| {
                format!("left out {} of Slurm's own; without JobID, other steps pass for jobs, so use sacct -X", counted(steps, "job step"))
            }),
        ];
        let merged = [
            cut_name.map(|name| format!("names such as {} were cut short, and may stand for several; export the log with a delimiter, as sacct -P does", quoted(&name))),
            reused.map(|name| format!("tasks of one name in several workflows, such as {}, count as runs of one job", quoted(&name))),
            array.map(|name| {
                format!("the tasks of an array, such as {}, count as runs of one job; to keep them apart, use {}", quoted(&name), JobColumn.set_to("JobID"))
            }),
        ];
        let of_kind = |kind, notes: Vec<Option<String>>| {
            notes.into_iter().flatten().map(move |note| (kind, note))
        };
        of_kind(WarningKind::LeftOut, left_out.into())
            .chain(of_kind(WarningKind::MergedSpellings, merged.into()))
            .collect()
    }
}
