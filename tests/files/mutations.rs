//! Seeded damage to small files, and large files read by both ways.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::properties::{assert_same, check_readers};
use crate::support::{Folder, read};

const SEEDS: [&[u8]; 10] = [
    b"job,a,b\nx,1.5,2\n\"y z\",,12.500\nw,NA,1e3\n",
    b"job,machine,time,note\nx,a,1,\nx,b,2.5,new\ny,a,3,\n",
    b"job,time\nx,1:30:00\ny,90 min\n",
    b"Title\n\nmachine;x;y\na;1,5;1.250,75\nb;-;2\n",
    b"\"a\" \"b\"\n\"x\" 1 NA\n\"y\" 2 3\n",
    b",0,1\n0,1.5,2\n1,3,4\n",
    b"3 2\n1\n2.5\n3\n4\n5\n6\n",
    b"2 2 1\n2\n0 1 1 2\n0 3 1 4\n",
    b"JobID|JobName|NodeList|Elapsed|State\n1|x|a|1-00:00:01|COMPLETED\n2|y|b|00:00:02|FAILED\n",
    include_bytes!("../data/files/pandas.xlsx"),
];

const PIECES: [&str; 18] = [
    ",", ";", "\t", " ", "\"", "'", "\n", "\r", "#", ".", "0", "e9", "-", ":", "é", "\0", "job",
    "time",
];

#[test]
fn damaged_files_are_read_soundly_or_refused() {
    let (folder, mut random) = (Folder::new(), ChaCha8Rng::seed_from_u64(7));
    let path = folder.file("bids.csv", "");
    for _ in 0..4000 {
        let mut content = SEEDS.choose(&mut random).unwrap().to_vec();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..=content.len());
            let end = content.len().min(start + random.random_range(0..3));
            let piece =
                if random.random_bool(0.8) { PIECES.choose(&mut random).unwrap() } else { "" };
            content.splice(start..end, piece.bytes());
        }
        check_readers(&path, &content, random.random());
    }
}

#[test]
fn large_files_are_the_same_by_any_way_and_on_any_number_of_threads() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let (jobs, machines) = (12_000, 11);
    let mut time = || format!("{:.*}", random.random_range(0..10), random.random_range(0.0..1e5));
    let rows: Vec<Vec<String>> =
        (0..jobs).map(|_| (0..machines).map(|_| time()).collect()).collect();
    let parsed =
        rows.iter().map(|row| row.iter().map(|time| time.parse().unwrap()).collect::<Vec<_>>());
    let expected = edgeskip::Table::from_rows(parsed).unwrap();

    let named = || rows.iter().zip(1..);
    let header = format!("job,{}\n", expected.machines().collect::<Vec<_>>().join(","));
    let wide =
        named().fold(header, |text, (row, job)| text + &format!("j{job},{}\r\n", row.join(",")));
    let mut pairs: Vec<String> = named()
        .flat_map(|(row, job)| {
            row.iter().zip(1..).map(move |(time, machine)| format!("j{job},m{machine},{time}\n"))
        })
        .collect();
    let long = format!("job,machine,time\n{}", pairs.concat());
    let grid: String = rows.iter().map(|row| row.join(" ") + "\n").collect();
    let hcsp = format!("{jobs} {machines}\n{}", grid.replace(' ', "\n"));

    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            for text in [&wide, &long, &grid, &hcsp] {
                assert_same(&read(text).noted().value, &expected);
            }
        });
    }
    pairs.shuffle(&mut random);
    for text in [wide, grid, format!("job,machine,time\n{}", pairs.concat())] {
        assert_same(&read(text.clone() + "#\n").noted().value, &read(text).noted().value);
    }
}
