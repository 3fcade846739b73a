// src/base: BiasedLock, the SpinLock inside it, and the fork gate, on store buffers.
//
// Each thread takes and leaves any of the locks, and may stop whenever it holds none. So a thread
// that can be kept waiting for good is reported as a deadlock. A sleeper goes on only when it is
// woken, and no wait has a deadline, so that includes every lost wake-up. The counters that decide
// when a lock is biased and when a thread gets a token are replaced by a free choice. Only they
// tell one note without a bias from another, so all such notes are NEW here.
//
// What a holder wrote is not modelled: it is ahead of the unlocking store in the same queue.

#include "common.pml"

// The first line sizes a scenario: `tokens` is how many are handed out in all. The rest are faults.
#define SETTINGS(X)                                                                   \
  X(threads) X(locks) X(tokens) X(guests) X(resets) X(tries) X(forks)                 \
  X(no_barrier) X(no_wait_for_owner) X(token_kept) X(announced_late) X(retired_early) \
  X(token_reused) X(stays_announced)                                                  \
  X(way_in_forgotten) X(reset_early) X(reset_by_store) X(reset_ignores_holder)        \
  X(gate_without_first_barrier) X(gate_without_second_barrier) X(gate_leaves_tokens)  \
  X(gate_stops_holders) X(gate_trusts_bias) X(sleepers_forgotten) X(sleeps_blindly)   \
  X(watch_without_barrier) X(flag_not_rechecked) X(leaves_silently) X(try_is_last)
SETTINGS(DECLARE)

DECLARE(one_holder)
DECLARE(fork_finds_locks_open)

#define THREADS 3
#define LOCKS 2

// The last `guests` threads each take one lock once, and get no token. The rest have no limit.
#define IS_GUEST (self + guests > threads)

// LockHolder
#define INSIDE(t) (t - 1)
#define TOKEN(t) (t + 2)
#define SPIN_LOCKS(t) (t + 5)
#define LEAVES_SLOWLY(t) (t + 12)
bool is_watched[THREADS + 1];  // LockHolder::watch is odd.
byte retired[THREADS + 1];
byte tokens_taken[THREADS + 1];

// SpinLock::word_ of each BiasedLock, from 1. The one after the last of them stands for a shard's.
#define WORD(l) (l + 8)
#define SHARD (LOCKS + 1)
#define HELD 1
#define SLEEPERS 2
#define IS_HELD(word) ((word) & HELD)
#define NOTE(word) ((word) & ~(HELD | SLEEPERS))

// BiasedLock::Note
#define NEW 0
#define BIASED 4
#define NEW_TOKEN(holder, count) ((count) << 5 | (holder) << 3 | BIASED)
#define HOLDER(note) ((note) >> 3 & 3)
#define NO_TOKEN 255
#define TOKENS_LEFT (tokens - tokens_taken[1] - tokens_taken[2] - tokens_taken[3])

#define FORKING 12
#define CELLS 16

#include "store_buffers.pml"

bool is_held[LOCKS + 1];  // The truth, which no thread can see.

// The kernel's part: the spin lock that a thread sleeps on, and the thread whose `watch` it has read
// and would sleep on. That one counts up, so a change is never missed. The forking thread is 0.
byte sleeps_on[THREADS + 1];
byte watches[THREADS + 1];

inline enter() {
  REQUIRE(one_holder, !is_held[lock]);
  is_held[lock] = true;
  seen = 0
}

#define MUST_WAIT_FOR_FORK(held) \
  (LOAD(FORKING) && (gate_stops_holders || (held == 0 && LOAD(INSIDE(self)) == NONE)))
#define IS_TAKEN(l) IS_HELD(memory[WORD(l)])

// LockHolder::wake_watchers()
inline wake_watchers() {
  if
  :: !is_watched[self]
  :: is_watched[self] ->
    d_step {
      DRAINED(self);
      is_watched[self] = false;
      watches[0] = (watches[0] == self -> NONE : watches[0]);
      watches[1] = (watches[1] == self -> NONE : watches[1]);
      watches[2] = (watches[2] == self -> NONE : watches[2]);
      watches[3] = (watches[3] == self -> NONE : watches[3])
    }
  fi
}

// LockHolder::wait_until(). The caller's queue is empty.
inline wait_until(holder, has_left) {
  do
  :: has_left -> break
  :: !(has_left) ->
     d_step { is_watched[holder] = true; watches[self] = holder }
     memory[LEAVES_SLOWLY(holder)] = true;
     watch_without_barrier || FENCED(holder);
     if
     :: atomic { has_left; watches[self] = NONE; break }
     :: !(has_left) ->
       if
       :: memory[LEAVES_SLOWLY(holder)] || flag_not_rechecked -> watches[self] == NONE
       :: else
       fi
     fi
  od
}

// futex_wake_one()
inline wake_one(l) {
  if
  :: atomic { sleeps_on[1] == l; sleeps_on[1] = NONE }
  :: atomic { sleeps_on[2] == l; sleeps_on[2] = NONE }
  :: atomic { sleeps_on[3] == l; sleeps_on[3] = NONE }
  :: else
  fi
}

// The announcement is left out unless a fork reads it.
inline announce(count) {
  if
  :: atomic { forks && HAS_ROOM; store(SPIN_LOCKS(self), count) }
  :: !forks
  fi
}

// SpinLock::withdraw()
inline withdraw(held) {
  announce(held);
  wake_watchers()
}

// SpinLock::lock() and lock_contended(), with `held` others held. Spinning only puts off a step.
inline spin_lock(l, held) {
  do
  :: announce(held + 1);
     if
     :: MUST_WAIT_FOR_FORK(held) ->
       withdraw(held);
       if
       :: has_slept -> wake_one(l)
       :: else
       fi;
       !MUST_WAIT_FOR_FORK(held)
     :: else ->
       if
       :: atomic {
           DRAINED(self) && !IS_TAKEN(l);
           memory[WORD(l)] =
             memory[WORD(l)] | HELD | (has_slept && !sleepers_forgotten -> SLEEPERS : 0);
           has_slept = false;
           break
         }
       :: DRAINED(self) && IS_TAKEN(l) ->
         withdraw(held);
         if
         :: DRAINED(self) && !IS_TAKEN(l)
         :: d_step {
             DRAINED(self) && IS_TAKEN(l);
             memory[WORD(l)] = memory[WORD(l)] | SLEEPERS;
             seen = memory[WORD(l)]
           }
           d_step {
             sleeps_on[self] = (memory[WORD(l)] == seen || sleeps_blindly -> l : NONE);
             has_slept = true;
             seen = 0
           }
           sleeps_on[self] == NONE
         fi
       fi
     fi
  od
}

// SpinLock::unlock_with_note()
inline spin_unlock(l, note, held) {
  d_step {
    DRAINED(self);
    seen = memory[WORD(l)] & SLEEPERS;
    memory[WORD(l)] = note
  }
  withdraw(held);
  atomic {
    if
    :: seen -> wake_one(l)
    :: else
    fi;
    seen = 0
  }
}

// SpinLock::replace_note(), of the note in `seen`
inline replace_note() {
  if
  :: atomic { reset_by_store && HAS_ROOM; store(WORD(lock), NEW); seen = 0 }
  :: d_step {
      !reset_by_store && DRAINED(self);
      memory[WORD(lock)] = (memory[WORD(lock)] == seen -> NEW : memory[WORD(lock)]);
      seen = 0
    }
  fi
}

// BiasedLock::revoke_bias(), of the token in `seen`
inline revoke_bias(owner) {
  if
  :: retired[owner] < seen ->
    d_step {
      if
      :: memory[TOKEN(owner)] == seen && !token_kept -> memory[TOKEN(owner)] = NO_TOKEN
      :: else
      fi;
      retired[owner] = (retired_early -> seen : retired[owner])
    }
    no_barrier || FENCED(owner);
    retired[owner] = (retired[owner] < seen -> seen : retired[owner])
  :: else
  fi;
  if
  :: no_wait_for_owner
  :: else -> wait_until(owner, memory[INSIDE(owner)] != lock)
  fi
}

// BiasedLock::enter_by_bias(). The compiler and the processor may make the two loads in either
// order. No token has HELD set, so it fails while anyone holds the spin lock.
inline enter_by_bias() {
  if
  :: announced_late
  :: atomic { !announced_late && HAS_ROOM; store(INSIDE(self), lock) }
  fi;
  if
  :: seen = LOAD(WORD(lock)); d_step { entered = seen == LOAD(TOKEN(self)); seen = 0 }
  :: seen = LOAD(TOKEN(self)); d_step { entered = seen == LOAD(WORD(lock)); seen = 0 }
  fi
}

// BiasedLock::leave_by_bias()
inline leave_by_bias() {
  store(INSIDE(self), NONE)
}

// BiasedLock::lock_without_bias() and token_of(). Taking the spin lock has emptied the queue.
inline lock_without_bias() {
  if
  :: stays_announced
  :: atomic { !stays_announced && HAS_ROOM; leave_by_bias() }
  fi;
  wake_watchers();
  spin_lock(lock, 0);
  if
  :: atomic {
      (memory[WORD(lock)] & BIASED) && HOLDER(memory[WORD(lock)]) != self;
      seen = NOTE(memory[WORD(lock)])
    }
    revoke_bias(HOLDER(seen))
  :: else
  fi;
  atomic {
    seen = memory[TOKEN(self)];
    if
    :: seen != NO_TOKEN
    :: seen == NO_TOKEN && TOKENS_LEFT > 0 && !IS_GUEST ->
      tokens_taken[self]++;
      seen = NEW_TOKEN(self, (token_reused -> 1 : tokens_taken[self]));
      store(TOKEN(self), seen)
    :: seen = NEW
    fi;
    is_inside_without_bias = true;
    note_to_leave = seen;
    store(LEAVES_SLOWLY(self), !way_in_forgotten);
    enter()
  }
}

// BiasedLock::lock(), or with `tries` also try_lock_if(), which clears `lock` if it backs out.
// One that enters and is refused by its condition does just what lock() and unlock() do.
inline biased_lock() {
  enter_by_bias();
  if
  :: atomic { entered && announced_late; store(INSIDE(self), lock); entered = false; enter() }
  :: atomic { entered && !announced_late; entered = false; enter() }
  :: !entered -> lock_without_bias()
  :: atomic {
      !entered && tries && !IS_GUEST && HAS_ROOM;
      leave_by_bias();
      lock = NONE;
      must_lock = !try_is_last
    }
  fi
}

// BiasedLock::unlock() and unlock_slowly(), with `held` other spin locks held
inline biased_unlock(held) {
  leave_by_bias();
  if
  :: atomic { LOAD(LEAVES_SLOWLY(self)) && HAS_ROOM; store(LEAVES_SLOWLY(self), false) }
     if
     :: is_inside_without_bias -> spin_unlock(lock, note_to_leave, held)
     :: !is_inside_without_bias && !leaves_silently -> wake_watchers()
     :: else
     fi
  :: !LOAD(LEAVES_SLOWLY(self))
  fi;
  d_step { is_inside_without_bias = false; note_to_leave = NEW; lock = NONE }
}

// What BiasedLock::unlock_and_reset() does before it calls unlock()
inline reset() {
  if
  :: d_step { is_inside_without_bias; note_to_leave = NEW; is_held[lock] = false }
  :: d_step {
      !is_inside_without_bias;
      is_held[lock] = false;
      seen = (reset_ignores_holder -> LOAD(WORD(lock)) : NOTE(LOAD(WORD(lock))))
    }
    replace_note()
  fi
}

proctype thread(byte self) {
  byte lock, seen, note_to_leave;
  bool has_slept, must_lock, entered, is_inside_without_bias, has_visited;
  do
  :: atomic {
      !IS_GUEST || !has_visited;
      has_visited = IS_GUEST;
      must_lock = false;
      if
      :: IS_GUEST -> lock = 1 + self % locks
      :: !IS_GUEST -> lock = 1
      :: !IS_GUEST && locks > 1 -> lock = 2
      fi
    }
    biased_lock();
    if
    :: lock == NONE
    :: lock != NONE && forks ->  // RecordTable::unlock_and_trim() leaves the shard's lock last.
      spin_lock(SHARD, is_inside_without_bias);
      is_held[lock] = false;
      biased_unlock(1);
      spin_unlock(SHARD, NEW, 0)
    :: lock != NONE ->
      if
      :: forks ->
        spin_lock(SHARD, is_inside_without_bias);
        spin_unlock(SHARD, NEW, is_inside_without_bias);
        is_held[lock] = false
      :: atomic { reset_early; seen = NOTE(LOAD(WORD(lock))) }
        replace_note();
        is_held[lock] = false
      :: atomic { resets; reset() }
      :: is_held[lock] = false
      fi;
      biased_unlock(0)
    fi
  :: !must_lock -> break
  od
}

inline fence_all() {
  if
  :: FENCED(1); FENCED(2)
  :: FENCED(2); FENCED(1)
  fi
}

#define IS_OPEN(l) (!is_held[l] && !IS_TAKEN(l))

// ForkGate::before_fork(), fork() and after_fork_in_parent(). Taking the tokens early is left out.
proctype forker(byte self) {
  byte other;
  memory[FORKING] = true;
  if
  :: gate_without_first_barrier
  :: else -> fence_all()
  fi;
  for (other : 1 .. threads) {
    wait_until(other, memory[SPIN_LOCKS(other)] == 0);
    memory[TOKEN(other)] = (gate_leaves_tokens -> memory[TOKEN(other)] : NO_TOKEN)
  }
  if
  :: gate_without_second_barrier
  :: else -> fence_all()
  fi;
  for (other : 1 .. threads) {
    wait_until(other, memory[INSIDE(other)] == NONE);
    if
    :: gate_trusts_bias
    :: else -> wait_until(other, memory[SPIN_LOCKS(other)] == 0)
    fi
  }
  REQUIRE(fork_finds_locks_open, IS_OPEN(1) && IS_OPEN(2) && !IS_TAKEN(SHARD));
  memory[FORKING] = false
}

init {
  byte t;
  atomic {
    SETTINGS(READ_SETTING)
    run hardware();
    for (t : 1 .. threads) {
      memory[TOKEN(t)] = NO_TOKEN;
      run thread(t)
    }
    if
    :: forks -> run forker(0)
    :: else
    fi
  }
}
