//! Schedules, lists of jobs and histories.

use edgeskip::files::{Columns, ReadOptions, read_history, read_job_list, read_schedule};

use crate::support::{Folder, assert_mentions, warnings};

fn schedule(text: &str) -> Result<Vec<String>, String> {
    let read = read_schedule(Folder::new().file("schedule.csv", text), &ReadOptions::default());
    let schedule = read.map_err(|error| error.to_string())?.value;
    Ok(schedule.pairs().map(|(job, machine)| format!("{job} on {machine}")).collect())
}

fn jobs(text: &str) -> Result<Vec<String>, String> {
    let read = read_job_list(Folder::new().file("jobs.txt", text), &ReadOptions::default());
    read.map(|noted| noted.value).map_err(|error| error.to_string())
}

/// The runs and the warnings, or the refusal.
fn history(text: &str, columns: &Columns) -> Result<(Vec<String>, String), String> {
    let read = read_history(Folder::new().file("log.txt", text), columns, &ReadOptions::default());
    let read = read.map_err(|error| error.to_string())?;
    let runs = read.value.runs().map(|(job, machine, time)| format!("{job} {machine} {time}"));
    Ok((runs.collect(), warnings(&read)))
}

#[test]
fn a_schedule_among_other_columns() {
    let outcome =
        "job,machine,time,payment,target,start,end\n'=x,b,1,,a,0,1\ny,,,,,,\n2,1,1,2,a,0,1\n";
    assert_eq!(schedule(outcome).unwrap(), ["=x on b", "2 on 1"]);
    assert_eq!(schedule("Machine;Job\na;x\n").unwrap(), ["x on a"]);
    assert_eq!(schedule("job,machine\nx,a\ntask,b\njob,c\n").unwrap().len(), 3);
}

#[test]
fn a_schedule_with_a_fault() {
    assert_mentions(
        &schedule("job,machine\nx,a\nx,b\n").unwrap_err(),
        &["\"x\"", "row 2", "row 3"],
    );
    assert_mentions(&schedule("job,a\nx,1\n").unwrap_err(), &["job and machine"]);
}

#[test]
fn a_name_a_line() {
    for header in ["", "job\n", "Job\r\n", "# this round\n", "Round 3\njob\n"] {
        let names = jobs(&format!("{header}job 1\n\nsort, fast\n\"a,b\"\n#12\n007")).unwrap();
        assert_eq!(names, ["job 1", "sort, fast", "a,b", "#12", "007"], "{header}");
    }
    assert_mentions(&jobs("x\ny\nx\n").unwrap_err(), &["row 1", "row 3"]);
    assert_mentions(&jobs("job\n").unwrap_err(), &["no jobs"]);
}

#[test]
fn the_jobs_of_a_table() {
    let tables = [
        "job,a\nx,1\ny,2\n",
        "job,\nx,\ny,\n",
        "owner;job\nann;x\nbo;y\n",
        "job,machine,time\nx,a,1\nx,b,1\ny,a,2\n",
        ",a\nx,1\ny,2\n",
        "\"\",\"x\"\n\"1\",\"x\"\n\"2\",\"y\"\n",
    ];
    for table in tables {
        assert_eq!(jobs(table).unwrap(), ["x", "y"], "{table}");
    }
}

#[test]
fn a_history_has_repeats_and_gaps() {
    let (runs, _) = history("job,machine,time\nx,a,1\nx,a,2\nx,b,\n", &Columns::default()).unwrap();
    assert_eq!(runs, ["x a 1", "x a 2"]);
}

#[test]
fn a_history_names_its_own_columns() {
    let text = "when;script;box;wall\n2024-01-02;x;a;1,5\n";
    assert_mentions(
        &history(text, &Columns::default()).unwrap_err(),
        &["`columns.job`", "\"script\""],
    );
    let mut columns = Columns::default();
    [columns.job, columns.machine, columns.time] =
        ["script", "Box", "wall"].map(|title| Some(title.into()));
    assert_eq!(history(text, &columns).unwrap().0, ["x a 1.5"]);
}

#[test]
fn a_slurm_export_works_as_it_is() {
    let text = "JobID|JobName|NodeList|Elapsed|State\n\
                11|train|gpu1|1-02:00:00|COMPLETED\n\
                11.batch|batch|gpu1|1-02:00:00|COMPLETED\n\
                12|train|gpu[1,2]|00:10:00|COMPLETED\n\
                13|train|gpu1|00:00:03|FAILED\n\
                14|train|None assigned|00:00:00|CANCELLED by 1000\n";
    let (runs, warned) = history(text, &Columns::default()).unwrap();
    assert_eq!(runs, ["train gpu1 93600"]);
    assert_mentions(&warned, &["2 runs that did not succeed", "several nodes"]);
}
