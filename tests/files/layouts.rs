//! Each layout is found by its content.

use crate::support::{options, read, read_with};

const NAMED: &str = "job,b,a\nz,1,2\nx,3,4\ny,5,6\n";
const NUMBERED: &str = "job,m1,m2\nj1,1,2\nj2,3,4\nj3,5,6\n";

#[test]
fn wide() {
    read(NAMED).gives(NAMED);
    read("b,job,a\n1,z,2\n3,x,4\n5,y,6\n").gives(NAMED);
    read("Auftrag,b,a\nz,1,2\nx,3,4\ny,5,6\n").gives(NAMED);
    read("id,7,8\n10,1,2\n").gives("job,7,8\n10,1,2\n");
    read(",a\ntask,1\n").gives("job,a\ntask,1\n");
}

#[test]
fn transposed() {
    let transpose = options(|options| options.transpose = true);
    read("machine,z,x,y\nb,1,3,5\na,2,4,6\n").gives(NAMED);
    for corner in ["machine", "job", ""] {
        read_with(format!("{corner},z,x,y\nb,1,3,5\na,2,4,6\n"), &transpose).gives(NAMED);
    }
    read_with("1 3 5\n2 4 6\n", &transpose).gives(NUMBERED);
}

#[test]
fn long() {
    read("job,machine,time\nz,b,1\nz,a,2\nx,b,3\nx,a,4\ny,b,5\ny,a,6\n").gives(NAMED);
    read("time,year,machine,job\n1,9,b,z\n3,9,b,x\n5,9,b,y\n2,9,a,z\n4,9,a,x\n6,9,a,y\n")
        .gives(NAMED);
    read("job,machine,price\nx,a,1\ny,b,2\n").gives("job,a,b\nx,1,\ny,,2\n");
    read("job,machine,time\nx,a,1\njob,machine,time\nx,b,2\n").gives("job,a,b\nx,1,2\n");
}

#[test]
fn spellings_in_a_long_table_are_one_job_unless_they_meet() {
    read("job,machine,time\nx,a,1\nX,b,2\n").gives_and_warns("job,a,b\nx,1,2\n", "\"X\" is \"x\"");
    read("job,machine,time\nx,a,1\nX,a,2\nx,b,3\n").gives("job,a,b\nx,1,3\nX,2,\n");
}

#[test]
fn one_machine_is_named_by_its_file() {
    for text in ["job,time\nx,1\ny,\n", "time,job\n1,x\n,y\n", "job,time,why\nx,1,\ny,,busy\n"] {
        read(text).gives("job,bids\nx,1\ny,\n");
    }
    read("job,time,b\nx,1,2\n").gives("job,'time,b\nx,1,2\n");
}

#[test]
fn bare_grid() {
    for text in ["1,2\n3,4\n5,6\n", "# a b\n1.0e+00 2.0e+00\n3 4\n5 6\n", " 1  2\n 3  4\n 5  6"] {
        read(text).gives(NUMBERED);
    }
    read("1,5;2\n3;4\n").gives("job,m1,m2\nj1,1.5,2\nj2,3,4\n");
    read("4\t5\n\t3\n").gives("job,m1,m2\nj1,4,5\nj2,,3\n");
    read(",2.5\n3,inf\nNA,NA\n").gives("job,m1,m2\nj1,,2.5\nj2,3,\nj3,,\n");
}

#[test]
fn hcsp() {
    for first_line in ["3 2", "3 2 0", "3 2 1", "3\t2"] {
        read(format!("{first_line}\n1\n2\n3\n4\n5\n6\n")).gives(NUMBERED);
    }
    read("3 2\r\n1 2 3 4 5 6").gives(NUMBERED);
    read("1 2\ninf\n.5\n").gives("job,m1,m2\nj1,,0.5\n");
    let shape = options(|options| options.shape = Some((3, 2)));
    read_with("1\n2\n3\n4\n5\n6\n", &shape).gives(NUMBERED);
}

#[test]
fn fanjul_peyro() {
    read("3 2 1\n2\n\t0\t1\t1\t2\n\t1\t4\t0\t3\n\t0\t5\t1\t6\n").gives(NUMBERED);
    read("1 2 1\n2\n0 1 0 2\n").is_refused(&["row 3, column 3", "twice"]);
    read("1 2 1\n2\n1 1 2 2\n").is_refused(&["row 3, column 3", "from 0 to 1"]);
}

#[test]
fn an_option_for_another_layout_is_ignored() {
    let all = options(|options| {
        (options.shape, options.sheet) = (Some((9, 9)), Some("Bids".into()));
        options.decimal = "comma".parse().ok();
    });
    read_with("job,a\nx,12.500\n", &all).gives("job,a\nx,12.5\n");
    read_with("1,2\n3,4\n5,6\n", &all).gives(NUMBERED);
    read_with("3 2\n1\n2\n3\n4\n5\n6\n", &all).gives(NUMBERED);
    let transpose = options(|options| options.transpose = true);
    read_with("job,machine,time\nx,a,1\nx,b,2\n", &transpose).gives("job,a,b\nx,1,2\n");
    read_with("job,time\nx,1\ny,2\n", &transpose).gives("job,bids\nx,1\ny,2\n");
    read_with("3 2\n1\n2\n3\n4\n5\n6\n", &transpose).gives(NUMBERED);
}
