use std::collections::HashSet;
use std::panic::catch_unwind;
use std::sync::{Arc, Barrier};
use std::thread::{self, ThreadId};

use super::queue::REFUSES_THREADS;
use super::{Crew, Job, relay};
use crate::buffer::Buffer;
use crate::error::Error;
use crate::select::Workspace;

const JOBS: u64 = 40;
const THREADS: usize = 4;

type Work = Arc<dyn Fn(u64) -> Result<(), Error> + Send + Sync>;

#[derive(Default)]
struct Numbered {
    number: u64,
    work: Option<Work>,
    thread: Option<ThreadId>,
}

impl Job for Numbered {
    fn run(&mut self, _: &mut Workspace) -> Result<(), Error> {
        self.thread = Some(thread::current().id());
        self.work.as_ref().unwrap()(self.number)
    }
}

/// What came out of a pool.
#[derive(Default)]
struct Output {
    numbers: Vec<u64>,
    threads: HashSet<ThreadId>,
    error: Option<Error>,
}

impl Output {
    fn add(&mut self, job: &Numbered) {
        self.numbers.push(job.number);
        self.threads.extend(job.thread);
    }
}

fn by_relay(work: Work) -> Output {
    let (mut numbers, mut output) = (0..JOBS, Output::default());
    let read = |job: &mut Numbered| {
        Ok(numbers.next().map(|number| {
            *job = Numbered { number, work: Some(work.clone()), thread: None };
            THREADS
        }))
    };
    let result = relay(read, |job| {
        output.add(job);
        Ok(())
    });
    Output { error: result.err(), ..output }
}

fn by_crew(work: Work) -> Output {
    let (mut numbers, mut output, mut crew) = (0..JOBS, Output::default(), Crew::default());
    loop {
        while !crew.is_full()
            && let Some(number) = numbers.next()
        {
            crew.submit(Numbered { number, work: Some(work.clone()), ..crew.lend() }, THREADS);
        }
        match crew.take() {
            Some((job, Ok(()))) => {
                output.add(&job);
                crew.release(job);
            }
            other => return Output { error: other.and_then(|(_, result)| result.err()), ..output },
        }
    }
}

const STAFFINGS: [fn(Work) -> Output; 2] = [by_relay, by_crew];

/// Work in which job `held` cannot end before a later one has begun, two places on.
fn holding(held: u64, work: impl Fn(u64) -> Result<(), Error> + Send + Sync + 'static) -> Work {
    let meeting = Barrier::new(2);
    Arc::new(move |number| {
        if number == held || number == held + 2 {
            meeting.wait();
        }
        work(number)
    })
}

#[test]
fn jobs_come_out_in_order_though_they_overtake_each_other() {
    for run in STAFFINGS {
        let output = run(holding(0, |_| Ok(())));
        assert_eq!(output.numbers, Vec::from_iter(0..JOBS));
        assert!(output.error.is_none() && (2..=THREADS).contains(&output.threads.len()));
    }
}

#[test]
fn the_first_error_in_order_ends_the_output() {
    for run in STAFFINGS {
        let fail = |offset| if offset < 9 { Ok(()) } else { Err(Error::Truncated { offset }) };
        let output = run(holding(9, fail));
        assert_eq!(output.numbers, Vec::from_iter(0..9));
        assert!(matches!(output.error, Some(Error::Truncated { offset: 9 })));
    }
}

#[test]
fn a_panic_reaches_the_caller() {
    for run in STAFFINGS {
        let work = |number| if number == 7 { panic!("on purpose") } else { Ok(()) };
        assert!(catch_unwind(|| run(Arc::new(work))).is_err());
    }
}

#[test]
fn refused_memory_is_an_error() {
    for run in STAFFINGS {
        let output = run(Arc::new(|number| {
            Buffer::<u8>::default().resize(if number == 5 { usize::MAX / 2 } else { 9 });
            Ok(())
        }));
        assert_eq!(output.numbers, Vec::from_iter(0..5));
        assert!(matches!(output.error, Some(Error::OutOfMemory { .. })));
    }
}

#[test]
fn the_caller_does_it_all_if_no_thread_can_start() {
    REFUSES_THREADS.set(true);
    for run in STAFFINGS {
        let output = run(Arc::new(|_| Ok(())));
        assert_eq!(output.numbers, Vec::from_iter(0..JOBS));
        assert_eq!(output.threads, [thread::current().id()].into());
    }
}
