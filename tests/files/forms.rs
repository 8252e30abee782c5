//! A file as people save or type it gives what the clean one does.

use crate::support::{options, read, read_with};

const CLEAN: &str = "job,a,b\nrender,1.5,1250.75\ncafé,3,\n";

#[test]
fn unicode_with_or_without_a_byte_order_mark() {
    read(format!("\u{feff}{CLEAN}")).gives(CLEAN);
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
            read(text.encode_utf16().flat_map(bytes_of).collect::<Vec<_>>()).gives(CLEAN);
        }
    }
    let utf32 = "\u{feff}".chars().chain(CLEAN.chars()).flat_map(|c| u32::from(c).to_le_bytes());
    read(utf32.collect::<Vec<_>>()).gives(CLEAN);
}

#[test]
fn a_code_page_is_detected_and_named() {
    read(encoding_rs::WINDOWS_1252.encode(CLEAN).0).gives_and_warns(CLEAN, "windows-1252");
    let russian = "job,a\nобучение модели,1\nпроверка данных,2\n";
    read(encoding_rs::WINDOWS_1251.encode(russian).0).gives_and_warns(russian, "windows-1251");
    let japanese = "job,a\nモデルの学習,1\nデータの確認,2\n";
    read(encoding_rs::SHIFT_JIS.encode(japanese).0).gives_and_warns(japanese, "Shift_JIS");
}

#[test]
fn a_named_code_page_overrides_the_guess_and_spares_unicode() {
    let polish = "job,a\nzłom,1\n";
    let named = options(|options| options.encoding = Some("cp1250".into()));
    read_with(encoding_rs::WINDOWS_1250.encode(polish).0, &named).gives(polish);
    read_with(CLEAN, &named).gives(CLEAN);
    let unknown = options(|options| options.encoding = Some("klingon".into()));
    read_with(CLEAN, &unknown).is_refused(&["`encoding`", "klingon"]);
}

#[test]
fn any_line_ends() {
    for end in ["\r\n", "\r", "\r\r\n", "\n\n"] {
        read(CLEAN.replace('\n', end)).gives(CLEAN);
    }
    read(CLEAN.trim_end()).gives(CLEAN);
    read(format!("{CLEAN}\u{1a}")).gives(CLEAN);
}

#[test]
fn any_delimiter() {
    for delimiter in [";", "\t", "|", ", ", " ; "] {
        read(CLEAN.replace(',', delimiter)).gives(CLEAN);
    }
    read("job     a    b\nrender  1.5  1250.75\ncafé    3    -\n").gives(CLEAN);
    read("task;a\nx,y;1\n").gives("job,a\n\"x,y\",1\n");
}

#[test]
fn a_line_that_declares_the_delimiter() {
    read(format!("sep=;\r\n{}", CLEAN.replace(',', ";"))).gives(CLEAN);
    read(format!("\u{feff}\"sep=~\"\n{}", CLEAN.replace(',', "~"))).gives(CLEAN);
    read("sep=;\njob;a\nx;-1\n").is_refused(&["row 3"]);
}

#[test]
fn decimal_commas_and_thousands() {
    for long in ["1.250,75", "1250,75", "1 250,75", "1\u{a0}250,75", "1\u{202f}250,75"] {
        read(format!("job;a;b\nrender;1,5;{long}\ncafé;3;\n")).gives(CLEAN);
    }
    for long in ["\"1,250.75\"", "1'250.75", "1 250.75", "1.25075E+03", "+1250.750"] {
        read(format!("job,a,b\nrender,1.5,{long}\ncafé,3,\n")).gives(CLEAN);
    }
    read("job,a,b\nrender,\"1,5\",\"1250,75\"\ncafé,3,\n").gives(CLEAN);
    read("job;a;b\nx;1,25,000;1,250\n").gives("job,a,b\nx,125000,1250\n");
}

#[test]
fn durations_are_seconds() {
    let same = ["1:30:00", "01:30:00", "90 min", "90min", "1.5 h", "1,5 h", "1h 30m", "5400 s"];
    let exported = ["0-01:30:00", "0 days 01:30:00", "PT1H30M", "1:30:00.000", "90 Minutes"];
    for time in same.iter().chain(&exported) {
        read(format!("job;a\nx;{time}\n")).gives("job,a\nx,5400\n");
    }
    read("job,a,b,c,d\nx,2-00:00:01,1.1 h,250 ms,0\n").gives("job,a,b,c,d\nx,172801,3960,0.25,0\n");
    read("job,a\nx,\"1 day, 0:00:01.5\"\n").gives("job,a\nx,86401.5\n");
}

#[test]
fn titles_and_comments() {
    let titles = [
        "Bids for May\n\n",
        "Job times, in seconds\n",
        "Bids,,\n,,\n",
        "# a \"b\n",
        "Machine,all\n",
    ];
    for title in titles {
        read(format!("{title}{CLEAN}")).gives(CLEAN);
    }
    read("Angebote, Mai\n\nAuftrag;a;b\nrender;1,5;1250,75\ncafé;3;\n").gives(CLEAN);
    read(CLEAN.replace("café", "# checked, twice\ncafé")).gives(CLEAN);
    read(format!("```csv\n{CLEAN}```\n")).gives(CLEAN);
    read(format!("Round,3\n{CLEAN}")).gives_and_warns(CLEAN, "row 1");
}

#[test]
fn empty_rows_and_columns() {
    read(",,,,,\n,job,a,,b,\n,render,1.5,,1250.75,\n,,,,,\n,café,3,,,\n,,,,,\n").gives(CLEAN);
    read("job,a,b\nrender,1.5,1250.75,,\ncafé,3,,\n").gives(CLEAN);
    read("job,a,b\nrender,1.5,1250.75\ncafé,3\n").gives_and_warns(CLEAN, "row 3");
}

#[test]
fn a_row_of_sums_stays_with_a_warning() {
    read("job,time\nx,1\nTotal,1\n").gives_and_warns("job,bids\nx,1\nTotal,1\n", "a sum");
}

#[test]
fn a_column_of_remarks() {
    read("job,a,Notes,b\nrender,1.5,new GPU,1250.75\ncafé,3,,\n").gives(CLEAN);
}

#[test]
fn letter_case_spaces_and_quotes() {
    read(" JOB , a ,b\u{a0}\n render ,  1.5,1250.75 \n\"café\" , \"3\" ,\"\"\n").gives(CLEAN);
    read("Job Name,MACHINE,Time (s)\nrender,a,1.5\nrender,b,1250.75\ncafé,a,3\n").gives(CLEAN);
}

#[test]
fn words_for_no_time() {
    for word in ["NA", "n/a", "N/A", "-", "inf", "Inf", "Infinity", " "] {
        read(CLEAN.replace("3,\n", &format!("3,{word}\n"))).gives(CLEAN);
    }
}

#[test]
fn what_pandas_writes() {
    read(",a,b\nrender,1.5,1250.75\ncafé,3.0,\n").gives(CLEAN);
    read("Unnamed: 0,a,b\nrender,1.5,1250.75\ncafé,3.0,\n").gives(CLEAN);
    read(",job,a,b\n0,render,1.5,1250.75\n1,café,3.0,\n").gives(CLEAN);
    read(",Unnamed: 0,a,b\n0,render,1.5,1250.75\n1,café,3.0,\n").gives(CLEAN);
    read(",job,machine,time\n0,render,a,1.5\n1,render,b,1250.75\n2,café,a,3.0\n").gives(CLEAN);
    read(",time,time\nmachine,a,b\njob,,\nrender,1.5,1250.75\ncafé,3.0,\n").gives(CLEAN);
    read(",0,1\n0,5,6\n1,7,8\n").gives("job,0,1\n0,5,6\n1,7,8\n");
    read("\t0\t1\n0\t5.5\t6\n1\t7\t8\n").gives("job,0,1\n0,5.5,6\n1,7,8\n");
    read("a,b\n1.5,2\n3,4\n")
        .gives_and_warns("job,a,b\nj1,1.5,2\nj2,3,4\n", "no column holds names");
}

#[test]
fn what_r_writes() {
    let written = [
        "'','a','b'\n'render',1.5,1250.75\n'café',3,NA\n",
        "'';'a';'b'\n'render';1,5;1250,75\n'café';3;Inf\n",
        "'','job','a','b'\n'1','render',1.5,1250.75\n'2','café',3,NA\n",
        "'a' 'b'\n'render' 1.5 1250.75\n'café' 3 NA\n",
        "'a'\t'b'\n'render'\t1.5\t1250.75\n'café'\t3\tNA\n",
        "'job' 'a' 'b'\n'1' 'render' 1.5 1250.75\n'2' 'café' 3 NA\n",
        "'job' 'machine' 'time'\n'1' 'render' 'a' 1.5\n'2' 'render' 'b' 1250.75\n'3' 'café' 'a' 3\n",
    ];
    for text in written {
        read(text.replace('\'', "\"")).gives(CLEAN);
    }
    read("\"a\"\n\"x\" 1e+05\n").gives("job,a\nx,100000\n");
}

#[test]
fn names_stay_text() {
    for text in ["job,1,2.0\n007,1,2\n7,3,4\n1e3,5,6\n", "job,NA\nNA,1\ninf,2\n'tis,3\nTRUE,4\n"] {
        read(text).gives(text);
    }
    read("job,a\n#12,1\n\"say \"\"hi\"\"\",2\n5\" disk,3\n")
        .gives("job,a\n\"#12\",1\n\"say \"\"hi\"\"\",2\n\"5\"\" disk\",3\n");
}

#[test]
fn tables_as_databases_print_them() {
    let polars = "shape: (1, 3)\n┌─────┬─────┬──────┐\n│ job ┆ a   ┆ b    │\n│ --- ┆ --- ┆ ---  │\n│ str ┆ i64 ┆ f64  │\n╞═════╪═════╪══════╡\n│ x   ┆ 1   ┆ null │\n└─────┴─────┴──────┘\n";
    let duckdb = "┌─────────┬───────┬────────┐\n│   job   │   a   │   b    │\n│ varchar │ int32 │ double │\n├─────────┼───────┼────────┤\n│ x       │     1 │   NULL │\n└─────────┴───────┴────────┘\n";
    for text in [polars, duckdb] {
        assert_eq!(crate::support::csv(&read(text).noted().value), "job,a,b\nx,1,\n");
    }
}

#[test]
fn a_frame_as_pandas_prints_it() {
    read("          a   b\njob            \nrender  3.5   4\nt       9.0  15\n")
        .gives("job,a,b\nrender,3.5,4\nt,9,15\n");
}

#[test]
fn counts_prices_and_sums_under_other_names_are_doubted() {
    for title in ["No. of runs", "Repeats", "Budget (EUR)", "USD/hr", "Hourly", "Ø"] {
        let wide = format!("job,a,{title}\nx,3,1\ny,9,2\n");
        read(&wide).gives_and_warns(&wide, "is read as a machine");
    }
    let summed = "job,a,b\nr,3,4\nt,9,5\nu,2,7\nBoth,14,16\n";
    read(summed).gives_and_warns(summed, "\"Both\" is read as a job");
}
