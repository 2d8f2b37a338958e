//! Live pipes, closed pipes and threads.

use crate::folder::{Folder, PATIENCE, wait_until};
use std::io::{Read, Write};
use std::sync::mpsc::channel;

#[test]
fn each_block_passes_both_commands_while_the_pipe_is_open() {
    let folder = Folder::new();
    for options in [
        "--threads 1",
        "--threads 4",
        "--threads 4 --dynamic huffman --or-bits",
    ] {
        let mut job = folder.start(&format!(
            "fanocore compress --block 1K {options} | fanocore decompress --threads 2"
        ));
        let (mut near, mut far) = (job.stdin.take().unwrap(), job.stdout.take().unwrap());
        let (sender, blocks) = channel();
        std::thread::spawn(move || {
            let mut block = [0; 1024];
            while far.read_exact(&mut block).is_ok() && sender.send(block).is_ok() {}
        });
        for block in folder.read("sample").chunks(1024).take(4) {
            near.write_all(block).unwrap();
            assert_eq!(blocks.recv_timeout(PATIENCE).unwrap(), block, "{options}");
        }
        drop(near);
        assert!(job.wait().unwrap().success());
    }
}

#[test]
fn a_fault_is_reported_while_the_pipe_is_open() {
    let folder = Folder::new();
    let mut job = folder.start("exec fanocore decompress --threads 2");
    job.stdin.as_ref().unwrap().write_all(b"no frame").unwrap();
    wait_until("the command ends", || job.try_wait().unwrap().is_some());
    assert_eq!(job.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let script = "fanocore compress < /dev/zero | fanocore decompress | head -c 1 > /dev/null";
    assert_eq!(Folder::new().shell(script, 0), "");
}

#[test]
fn the_bytes_are_the_same_at_any_thread_count() {
    Folder::new().shell(
        "for _ in $(seq 30); do cat sample; done > long
         for options in '' '--dynamic shannon-fano'; do
            fanocore compress $options --threads 1 -f long
            cat long | fanocore compress $options --threads 7 | cmp - long.fano
            fanocore decompress --threads 3 -c long.fano | cmp - long
         done",
        0,
    );
}
