//! Logs, pasted tables and workbooks as people have them. The files are in `tests/data`.

use crate::support::{Folder, Ran, assert_has};

/// A folder with a copy of the samples of one kind.
fn samples(kind: &str) -> Folder {
    let folder = Folder::new();
    folder.shell(&format!("cp '{}/tests/data/{kind}'/* .", env!("CARGO_MANIFEST_DIR")));
    folder
}

/// Asserts the prediction, with `/` for a line end, and parts of what is said about it.
#[track_caller]
fn predicts(folder: &Folder, arguments: &str, table: &str, said: &[&str]) {
    let Ran { stdout, stderr, .. } = folder.run(0, &format!("predict {arguments}"));
    assert_eq!(stdout.trim_end().replace('\n', "/"), table, "{arguments}");
    assert_has(&stderr, said);
}

#[test]
fn slurm() {
    let folder = &samples("histories");
    predicts(folder, "sacct-fixed-shift.txt", "job,n01/align,600", &["\"FAILED\" (1)"]);
    predicts(
        folder,
        "sacct-fixed.txt",
        "job,n01,n02/align_sam+,3900,/sweep,,300",
        &["were cut short", "-P"],
    );
    predicts(folder, "sacct-fixed-pending.txt", "job,n01/align,600", &["PENDING"]);
    predicts(folder, "sacct-noid.txt", "job,n01/align,600", &["2 job steps"]);
    predicts(folder, "sacct-range.txt", "job,n01,n02/post,3600,/mesh,,3600", &["several nodes"]);
    predicts(folder, "sacct-array.txt", "job,n01,n02/sweep,930,120", &["--job-column JobID"]);
    predicts(
        folder,
        "fractional-seconds.txt --time-column TotalCPU",
        "job,n01/align,2229.578/b,4200",
        &[],
    );
    predicts(folder, "minutes-or-hours.txt --clock m:ss", "job,n01/align,605/b,4200", &[]);
    predicts(
        folder,
        "minutes-or-hours.txt --clock h:mm --unit min",
        "job,n01/align,605/b,70",
        &["--unit min"],
    );
    assert_has(&folder.run(2, "predict minutes-or-hours.txt").stderr, &["--clock m:ss"]);
    assert_has(&folder.run(2, "predict sacct-pipe.txt").stderr, &["row 3", "a bar"]);
}

#[test]
fn other_schedulers() {
    let folder = &samples("histories");
    predicts(
        folder,
        "nextflow.tsv",
        "job,n01,n02/align (s1),300,1200",
        &["\"name\"", "\"hostname\"", "\"realtime\""],
    );
    predicts(folder, "states.csv", "job,a/x,600", &["7 runs", "timed_out", "skipped"]);
    predicts(folder, "lsf.txt --machine-column EXEC_HOST", "job,hostA/sim,600", &["EXIT", "RUN"]);
    predicts(folder, "airflow.csv --job-column task_id", "job,w1/load,600", &["upstream_failed"]);
    predicts(
        folder,
        "unit-column.csv --time-column real_time",
        "job,a,b/BM_sort,0.0009,0.002",
        &[],
    );
    for (log, table) in [
        (
            "JOBID STAT JOB_NAME EXEC_HOST RUN_TIME\n1 DONE sim 4*a 600 second(s)\n2 DONE big a:b 9 second(s)\n",
            "job,a/sim,600",
        ),
        (
            "Cmd LastRemoteHost RemoteWallClockTime JobStatus ExitCode\nx slot1@a 60.0 4 0\nx slot2@b 1.0 4 1\nx undefined 0.0 3 undefined\n",
            "job,a/x,60",
        ),
        (
            " ID   OWNER  SUBMITTED     RUN_TIME ST COMPLETED   CMD\n 1.0  ann    12/28 18:38 1+00:10:00 C  12/29 18:48 sim -n 1\n 2.0  ann     1/2  09:00 0+00:00:01 X  ???         sim -n 2\n",
            "job,log/sim -n 1,87000",
        ),
        (
            "Seq\tHost\tStarttime\tJobRuntime\tExitval\tSignal\tCommand\n1\t:\t1782923235.417\t    60.155\t0\t0\tgzip a\n2\tb\t1782923235.619\t     1.100\t0\t15\tgzip a\n",
            "job,localhost/gzip a,60.155",
        ),
        ("job,machine,time\nx,atlas,1\nx,ATLAS,3\n", "job,atlas/x,2"),
        (
            "job,machine,time\na,m,P1W\nb,m,P0Y0M0DT1H30M0S\nc,m,1.00:00:01\nd,m,1 hour and 2 minutes\ne,m,1-00:01\n",
            "job,m/a,604800/b,5400/c,86401/d,3720/e,86460",
        ),
    ] {
        predicts(folder.write("log.txt", log), "log.txt", table, &[]);
    }
}

#[test]
fn bare_times_are_in_their_schedulers_unit() {
    let folder = Folder::new();
    for (log, options, said) in [
        ("task_id,dag_id,hostname,duration\nx,etl,a,120\n", "", "as Airflow"),
        ("name,status,exit,realtime,hostname\nx,COMPLETED,0,120000,a\n", "", "as Nextflow"),
        ("name,status,exit,realtime,hostname\nx,COMPLETED,0,2m,a\n", "", "minutes"),
        ("job,machine,duration\nx,a,2\n", "", "minutes"),
        (
            "Summary of time in seconds spent in various states:\nJOB_NAME HOST RUN\nx a 120\n",
            "--time-column RUN",
            "minutes",
        ),
        ("JobID|JobName|NodeList|Elapsed\n1|x|a|00:02:00\n2|x|a|INVALID\n", "", "minutes"),
    ] {
        let arguments = format!("log.txt --unit min {options}");
        predicts(folder.write("log.txt", log), &arguments, "job,a/x,2", &[said]);
    }
}

#[test]
fn a_log_for_each_machine() {
    let folder = Folder::new();
    folder.shell("mkdir logs");
    folder
        .write("logs/a.log", "job,time (min)\nx,2\n")
        .write("logs/b.csv", "task,elapsed\nx,0:00:30\n");
    predicts(&folder, "logs", "job,a,b/x,120,30", &["the file's name"]);
    predicts(&folder, "logs/b.csv logs/a.log --unit min", "job,b,a/x,0.5,2", &[]);
    assert_has(
        &folder.write("c.csv", "job,time\nx,2\n").run(2, "predict logs c.csv").stderr,
        &["c.csv", "--unit"],
    );
}

#[test]
fn tables() {
    let folder = samples("tables");
    folder
        .write("units.csv", "owner,job,a,b\n,,min,h\nann,x,90,1\n")
        .write("long.csv", "job,host,time,unit\nx,a,90,s\ny,a,2,min\n");
    folder
        .write("sheet.csv", "job,time,price\nx,3,9\n")
        .write("sums.csv", "job,a,b,c\nx,1,2,3\ny,4,1,5\nz,2,2,4\n");
    for (arguments, makespan, said) in [
        ("long-host.csv", 70.0, ""),
        ("workers.csv", 3.0, "--transpose"),
        ("average.csv", 20.0, "\"Average\" is read as a machine"),
        ("quantity.csv", 5.0, "\"quantity\""),
        ("price-row.csv", 12.0, "\"price per hour\""),
        ("unit-titles.csv", 120.0, ""),
        ("markdown.md", 3.0, ""),
        ("box.txt --transpose", 7.0, ""),
        ("hash-job.csv", 4.0, "row 2 starts with #"),
        ("units.csv", 3600.0, "\"owner\" holds no times"),
        ("long.csv", 210.0, ""),
        ("sheet.csv", 3.0, "\"price\" is ignored"),
        ("sums.csv", 3.0, "\"c\" is read as a machine"),
    ] {
        let ran = folder.run(0, &format!("solve {arguments} --json"));
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&ran.stdout).unwrap()["makespan"],
            makespan,
            "{arguments}"
        );
        assert!(
            ran.stderr.contains(said) && ran.stderr.is_empty() == said.is_empty(),
            "{arguments}: {}",
            ran.stderr
        );
    }
    assert_eq!(folder.json("solve shards.csv")["machines"][0]["machine"], "shards");
    for (file, cause) in [
        ("setup-times.txt", "more follows the times"),
        ("durations.json", "this is JSON"),
        ("junit.xml", "this is XML"),
    ] {
        assert_has(&folder.run(2, &format!("solve {file}")).stderr, &[cause]);
    }
    assert_has(
        &folder.run(0, "solve model-tiny.csv --write-model m.lp").stderr,
        &["scaled by 1e11"],
    );
}

#[test]
fn workbooks() {
    let folder = samples("workbooks");
    for (file, table) in [
        ("inline-with-v.xlsx", "train,12,30"),
        ("quoted-point.xlsx", "x,5400,10800"),
        ("styles-case.xlsx", "x,5400,10800"),
        ("dot-target.xlsx", "x,1,2"),
        ("padded.xlsx", "007,"),
        ("padded.ods", "007,"),
        ("multiindex-openpyxl.xlsx", "x,1,2"),
        ("merged.xlsx", "x,5,5"),
        ("durations.xls", "x,5400,129600"),
    ] {
        assert_has(
            &folder.run(0, &format!("generate --perturb {file} --eta 1")).stdout,
            &[&format!("job,a,b {table}")],
        );
    }
    for (arguments, cause) in [
        (
            "run formula-prediction.csv formula-pandas-default.xlsx",
            "never calculated; open the file",
        ),
        ("solve date-no-year.xlsx", "2024-01-01 12:00"),
        ("solve ods-error-zero.ods", "#DIV/0!"),
    ] {
        assert_has(&folder.run(2, arguments).stderr, &[cause]);
    }
    assert_eq!(folder.json("run crlf-prediction.csv crlf-in-name.xlsx")["makespan"], 1.0);
}

#[test]
fn written_workbooks_keep_their_names_as_text() {
    let folder = Folder::new();
    let table = "job,1,'time\n007,1.5,2\n'=1+1,3,\n";
    folder.write("p.csv", table).run(0, "generate --perturb p.csv --eta 1 -o p.xlsx");
    assert_eq!(folder.run(0, "generate --perturb p.xlsx --eta 1").stdout, table);
    folder.run(0, "plan p.xlsx -o plan.json --bid-sheets sheets --bid-sheet-format xlsx");
    assert!(folder.path("sheets/1.xlsx").exists());
    assert_has(&folder.run(3, "award plan.json sheets").stdout, &["Nothing was awarded"]);
    folder.run(0, "solve p.csv -o schedule.xlsx");
    folder.run(0, "plan p.csv --reference schedule.xlsx");
}

#[test]
fn logs_with_other_titles_and_marks() {
    let folder = &Folder::new();
    let logs = [
        (
            "JOBID,JOBNAME,NODELIST,ELAPSED\n1,a,n1,00:01:00\n1.0,step,n1,00:00:30\n",
            "job,n1/a,60",
            "",
        ),
        ("task_id,process,hostname,realtime\n1,align,n1,5s\n", "job,n1/align,5", ""),
        (
            "dag_id,task_id,hostname,duration\nx,load,n1,4\ny,load,n1,4\n",
            "job,n1/load,4",
            "several workflows",
        ),
        (
            "task_id,state,hostname,duration\na,success,n1,4\nb,success,,0\n",
            "job,n1/a,4",
            "on no machine",
        ),
        (
            "job,host,time,ExitCode,ExitSignal\na,n1,4,0,undefined\nb,n1,1,undefined,undefined\n",
            "job,n1/a,4",
            "1 run",
        ),
        ("job,host,time,ExitBySignal\na,n1,4,false\nb,n1,1,true\n", "job,n1/a,4", "1 run"),
    ];
    for (log, table, said) in logs {
        folder.write("log.csv", log);
        predicts(folder, "log.csv", table, &[said]);
    }
}

#[test]
fn tables_with_other_doubtful_lines() {
    let tables = [
        ("job,a,b,RAM (GB)\nx,1,2,64\n", "\"RAM (GB)\" is read as a machine"),
        ("job,a,b,p95\nx,1,2,3\n", "\"p95\" is read as a machine"),
        ("job,a_min,b_sec\nx,1,60\n", "different units"),
        ("job,a,b\nx (min),1,2\ny (h),3,4\n", "different units"),
        ("job,a,b,c\nq,333,501,94\nx,111.2,400.4,50\ny,222.2,100.3,44\n", "\"q\" is read as a job"),
        ("job id,job name,a,b\n1,x,1,2\n", "\"job name\" holds no times"),
    ];
    for (table, said) in tables {
        let folder = Folder::new();
        assert_has(&folder.write("t.csv", table).run(0, "solve t.csv").stderr, &[said]);
    }
}
