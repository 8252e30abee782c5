//! What must hold for any bytes at all. The fuzz targets check the same.

use std::fs;
use std::path::Path;

use edgeskip::files::{self, Columns, Decimal, ReadOptions};
use edgeskip::{Plan, PlanOptions, PredictOptions, Table, TimeUnit, predict};

#[track_caller]
pub fn assert_same(found: &Table, expected: &Table) {
    assert_eq!(found.jobs().collect::<Vec<_>>(), expected.jobs().collect::<Vec<_>>());
    assert_eq!(found.machines().collect::<Vec<_>>(), expected.machines().collect::<Vec<_>>());
    assert_eq!(found.to_vec(), expected.to_vec());
}

/// Has every reader read `content` from `path`, with the options that the bits of `choice` pick.
///
/// None may panic. A table must be legal, must be the same without the short
/// cuts for plain files, and must read back as it was once it is written.
pub fn check_readers(path: &Path, content: &[u8], choice: u8) {
    let mut options = ReadOptions::default();
    options.transpose = choice & 3 == 3;
    options.shape = (choice & 12 == 12).then_some((3, 2));
    options.decimal =
        [None, None, Some(Decimal::Point), Some(Decimal::Comma)][usize::from(choice >> 6)];

    fs::write(path, content).unwrap();
    let _ = files::read_schedule(path, &options);
    let _ = files::read_job_list(path, &options);
    let _ = files::read_withdrawals(path, &options);
    if let Ok(fleet) = files::read_fleet(path, &options) {
        let prediction = Table::new(["x"], ["a", "b"], vec![1.0, 2.0]).unwrap().into();
        let options = PlanOptions::default()
            .unit(TimeUnit::Minutes)
            .fleet(fleet.value)
            .mechanism("greedy".parse().unwrap());
        let _ = Plan::new(&prediction, &options);
    }
    if let Ok(history) = files::read_history(path, &Columns::default(), &options) {
        let mut filling = PredictOptions::default();
        filling.fill = true;
        assert_legal(&predict(&history.value, &filling).unwrap().value.prediction);
    }
    let Ok(table) = files::read_table(path, &options).map(|noted| noted.value) else { return };
    assert_legal(&table);

    // A comment sends a file to the general reader.
    if content.starts_with(b"job,") && content.ends_with(b"\n") && content.is_ascii() {
        fs::write(path, [content, b"#\n"].concat()).unwrap();
        assert_same(&files::read_table(path, &options).unwrap().value, &table);
    }
    assert_reads_back(path, &table);
}

pub fn assert_reads_back(path: &Path, table: &Table) {
    files::write_table(table, &mut fs::File::create(path).unwrap()).unwrap();
    assert_same(&files::read_table(path, &ReadOptions::default()).unwrap().value, table);
}

fn assert_legal(table: &Table) {
    Table::new(table.jobs(), table.machines(), table.to_vec()).unwrap();
}
