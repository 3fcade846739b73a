// src/base: BiasedLock, the SpinLock inside it, and the fork gate, on store buffers.
//
// Each thread takes and leaves any of the locks, and may stop whenever it holds none. So a thread
// that can be kept waiting for good is reported as a deadlock. The counters that decide when a
// lock is biased and when a thread gets a token are replaced by a free choice. Only
// they tell one note without a bias from another, so all such notes are NEW here.
//
// What a holder wrote is not modelled: it is ahead of the unlocking store in the same queue.

#include "common.pml"

// The first line sizes a scenario: `tokens` is how many are handed out in all. The rest are faults.
#define SETTINGS(X)                                                                   \
  X(threads) X(locks) X(tokens) X(guests) X(resets) X(tries) X(forks)                 \
  X(no_barrier) X(no_wait_for_owner) X(token_kept) X(announced_late) X(retired_early) \
  X(token_reused) X(stays_announced) X(try_stays_announced) X(note_opens_lock)        \
  X(way_in_forgotten) X(reset_early) X(reset_by_store) X(reset_ignores_holder)        \
  X(gate_without_first_barrier) X(gate_without_second_barrier) X(gate_leaves_tokens)  \
  X(gate_stops_holders)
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
byte retired[THREADS + 1];
byte tokens_taken[THREADS + 1];

// SpinLock::word_ of each BiasedLock, from 1. The one after the last of them stands for a shard's.
#define WORD(l) (l + 8)
#define SHARD (LOCKS + 1)
#define HELD 1
#define IS_HELD(word) ((word) & HELD)
#define NOTE(word) ((word) & ~HELD)

// BiasedLock::Note
#define NEW 0
#define BIASED 2
#define NEW_TOKEN(holder, count) ((count) << 4 | (holder) << 2 | BIASED)
#define HOLDER(note) ((note) >> 2 & 3)
#define NO_TOKEN 255
#define TOKENS_LEFT (tokens - tokens_taken[1] - tokens_taken[2] - tokens_taken[3])

#define FORKING 12
#define CELLS 13

#include "store_buffers.pml"

bool is_held[LOCKS + 1];  // The truth, which no thread can see.

inline enter() {
  REQUIRE(one_holder, !is_held[lock]);
  is_held[lock] = true;
  seen = 0
}

#define MUST_WAIT_FOR_FORK(held) \
  (LOAD(FORKING) && (gate_stops_holders || (held == 0 && LOAD(INSIDE(self)) == NONE)))
#define IS_TAKEN(l) IS_HELD(memory[WORD(l)])
#define SET_HELD(l) \
  d_step { DRAINED(self) && !IS_TAKEN(l); memory[WORD(l)] = memory[WORD(l)] | HELD }

// SpinLock::lock(), with `held` others held. The announcement is left out unless a fork reads it.
inline spin_lock(l, held) {
  do
  :: atomic { !forks && DRAINED(self) && !IS_TAKEN(l); SET_HELD(l); break }
  :: atomic { forks && HAS_ROOM; store(SPIN_LOCKS(self), held + 1) }
     if
     :: MUST_WAIT_FOR_FORK(held)
     :: else ->
       if
       :: atomic { SET_HELD(l); break }
       :: DRAINED(self) && IS_TAKEN(l)
       fi
     fi;
     store(SPIN_LOCKS(self), held);
     !MUST_WAIT_FOR_FORK(held) && !IS_HELD(LOAD(WORD(l)))
  od
}

// SpinLock::unlock_with_note()
inline spin_unlock(l, note, held) {
  atomic {
    store(WORD(l), note);
    if
    :: forks -> store(SPIN_LOCKS(self), held)
    :: else
    fi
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
  no_wait_for_owner || memory[INSIDE(owner)] != lock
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
    is_inside_without_bias = !way_in_forgotten;
    seen = memory[TOKEN(self)];
    if
    :: seen != NO_TOKEN
    :: seen == NO_TOKEN && TOKENS_LEFT > 0 && !IS_GUEST ->
      tokens_taken[self]++;
      seen = NEW_TOKEN(self, (token_reused -> 1 : tokens_taken[self]));
      store(TOKEN(self), seen)
    :: seen = NEW
    fi;
    store(WORD(lock), seen | (note_opens_lock -> 0 : HELD));  // SpinLock::set_note()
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
      if
      :: try_stays_announced
      :: else -> leave_by_bias()
      fi;
      lock = NONE
    }
  fi
}

// BiasedLock::unlock_without_bias()
inline unlock_without_bias(note) {
  is_inside_without_bias = false;
  spin_unlock(lock, note, 0)
}

// BiasedLock::unlock()
inline biased_unlock() {
  atomic {
    is_held[lock] = false;
    if
    :: is_inside_without_bias ->
      seen = NOTE(LOAD(WORD(lock)));
      unlock_without_bias(seen);
      seen = 0
    :: else -> leave_by_bias()
    fi;
    lock = NONE
  }
}

// BiasedLock::unlock_and_reset()
inline unlock_and_reset() {
  if
  :: atomic {
      is_inside_without_bias;
      is_held[lock] = false;
      unlock_without_bias(NEW);
      lock = NONE
    }
  :: d_step {
      !is_inside_without_bias;
      is_held[lock] = false;
      seen = (reset_ignores_holder -> LOAD(WORD(lock)) : NOTE(LOAD(WORD(lock))))
    }
    replace_note();
    atomic { leave_by_bias(); lock = NONE }
  fi
}

proctype thread(byte self) {
  byte lock, seen;
  bool entered, is_inside_without_bias, has_visited;
  do
  :: atomic {
      !IS_GUEST || !has_visited;
      has_visited = IS_GUEST;
      if
      :: IS_GUEST -> lock = 1 + self % locks
      :: !IS_GUEST -> lock = 1
      :: !IS_GUEST && locks > 1 -> lock = 2
      fi
    }
    biased_lock();
    if
    :: lock == NONE
    :: lock != NONE && forks ->
      spin_lock(SHARD, is_inside_without_bias);
      spin_unlock(SHARD, NEW, is_inside_without_bias);
      biased_unlock()
    :: lock != NONE && reset_early ->
      seen = NOTE(LOAD(WORD(lock)));
      replace_note();
      biased_unlock()
    :: atomic { lock != NONE && resets; unlock_and_reset() }
    :: atomic { lock != NONE; biased_unlock() }
    fi
  :: break
  od
}

inline fence_all() {
  if
  :: FENCED(1); FENCED(2)
  :: FENCED(2); FENCED(1)
  fi
}

#define IS_OPEN(l) (!is_held[l] && !IS_TAKEN(l))

// close_gate(), fork() and open_gate(), without the gate's time limit
proctype forker(byte self) {
  byte other;
  memory[FORKING] = true;
  if
  :: gate_without_first_barrier
  :: else -> fence_all()
  fi;
  for (other : 1 .. threads) {
    memory[SPIN_LOCKS(other)] == 0;
    memory[TOKEN(other)] = (gate_leaves_tokens -> memory[TOKEN(other)] : NO_TOKEN)
  }
  if
  :: gate_without_second_barrier
  :: else -> fence_all()
  fi;
  for (other : 1 .. threads) {
    memory[INSIDE(other)] == NONE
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
