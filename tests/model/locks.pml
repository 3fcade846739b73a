// src/base: BiasedLock, the SpinLock inside it, and the fork gate, on store buffers.
//
// Each thread takes and leaves any of the locks, and may stop whenever it holds none. So a thread
// that can be kept waiting for good is reported as a deadlock. The counters that decide when a
// lock is biased and when a thread gets a token are replaced by a free choice.
//
// What a holder wrote is not modelled: it is ahead of the unlocking store in the same queue.

#include "common.pml"

// The first line sizes a scenario: `tokens` is how many are handed out in all. The rest are faults.
#define SETTINGS(X)                                                                          \
  X(threads) X(locks) X(tokens) X(guests) X(resets) X(forks)                                  \
  X(no_barrier) X(no_wait_for_owner) X(token_kept) X(announced_late) X(retired_early)        \
  X(token_reused) X(stays_announced) X(reset_early)                                          \
  X(gate_without_first_barrier) X(gate_without_second_barrier) X(gate_leaves_tokens)         \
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

// BiasedLock, from 1. The spin lock after the last of them stands for a shard's.
#define BIAS(l) (l + 8)
#define HELD(l) (l + 10)
#define SHARD (LOCKS + 1)
byte last_holder[LOCKS + 1];

#define FORKING 14
#define CELLS 15
byte last_token;

#define NO_TOKEN 255
#define RESET 254
#define UNBIASED 0

#include "store_buffers.pml"

bool is_held[LOCKS + 1];  // The truth, which no thread can see.

inline enter() {
  REQUIRE(one_holder, !is_held[lock]);
  is_held[lock] = true;
  seen = 0
}

#define MUST_WAIT_FOR_FORK(held) \
  (LOAD(FORKING) && (gate_stops_holders || (held == 0 && LOAD(INSIDE(self)) == NONE)))
#define EXCHANGE(l) d_step { DRAINED(self) && !memory[HELD(l)]; memory[HELD(l)] = true }

// SpinLock::lock(), with `held` others held. The announcement is left out unless a fork reads it.
inline spin_lock(l, held) {
  do
  :: atomic { !forks && DRAINED(self) && !memory[HELD(l)]; EXCHANGE(l); break }
  :: atomic { forks && HAS_ROOM; store(SPIN_LOCKS(self), held + 1) }
     if
     :: MUST_WAIT_FOR_FORK(held)
     :: else ->
       if
       :: atomic { EXCHANGE(l); break }
       :: DRAINED(self) && memory[HELD(l)]
       fi
     fi;
     store(SPIN_LOCKS(self), held);
     !MUST_WAIT_FOR_FORK(held) && !LOAD(HELD(l))
  od
}

// SpinLock::unlock()
inline spin_unlock(l, held) {
  atomic {
    store(HELD(l), false);
    if
    :: forks -> store(SPIN_LOCKS(self), held)
    :: else
    fi
  }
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

// BiasedLock::lock_without_bias() and token_of(). Taking the spin lock has emptied the queue.
inline lock_without_bias() {
  if
  :: stays_announced
  :: atomic { !stays_announced && HAS_ROOM; store(INSIDE(self), NONE) }
  fi;
  spin_lock(lock, 0);
  if
  :: atomic {
      memory[BIAS(lock)] != RESET && memory[BIAS(lock)] != UNBIASED && last_holder[lock] != self;
      seen = memory[BIAS(lock)]
    }
    revoke_bias(last_holder[lock])
  :: else
  fi;
  atomic {
    seen = memory[TOKEN(self)];
    if
    :: seen != NO_TOKEN -> last_holder[lock] = self
    :: seen == NO_TOKEN && last_token < tokens && !IS_GUEST ->
      last_token++;
      seen = (token_reused -> self : last_token);
      store(TOKEN(self), seen);
      last_holder[lock] = self
    :: seen = UNBIASED; last_holder[lock] = NONE  // Not read again, and forgetting it saves states.
    fi;
    store(BIAS(lock), seen);
    enter()
  }
}

// BiasedLock::lock(). The compiler and the processor may make the two loads in either order.
inline biased_lock() {
  if
  :: announced_late
  :: atomic { !announced_late && HAS_ROOM; store(INSIDE(self), lock) }
  fi;
  if
  :: seen = LOAD(BIAS(lock)); d_step { by_bias = seen == LOAD(TOKEN(self)); seen = 0 }
  :: seen = LOAD(TOKEN(self)); d_step { by_bias = seen == LOAD(BIAS(lock)); seen = 0 }
  fi;
  if
  :: atomic { by_bias && announced_late; store(INSIDE(self), lock); enter() }
  :: atomic { by_bias && !announced_late; enter() }
  :: !by_bias -> lock_without_bias()
  fi
}

// BiasedLock::unlock(), whose test of `inside` gives `by_bias`, or unlock_and_reset()
inline biased_unlock() {
  atomic {
    is_held[lock] = false;
    if
    :: resets -> store(BIAS(lock), RESET)
    :: true
    fi;
    if
    :: by_bias -> store(INSIDE(self), NONE)
    :: else -> spin_unlock(lock, 0)
    fi;
    by_bias = false;
    lock = NONE
  }
}

proctype thread(byte self) {
  byte lock, seen;
  bool by_bias, has_visited;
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
    :: forks -> spin_lock(SHARD, !by_bias); spin_unlock(SHARD, !by_bias); biased_unlock()
    :: reset_early -> store(BIAS(lock), RESET); biased_unlock()
    :: biased_unlock()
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

#define IS_OPEN(l) (!is_held[l] && !memory[HELD(l)])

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
  REQUIRE(fork_finds_locks_open, IS_OPEN(1) && IS_OPEN(2) && !memory[HELD(SHARD)]);
  memory[FORKING] = false
}

init {
  byte t;
  atomic {
    SETTINGS(READ_SETTING)
    memory[BIAS(1)] = RESET;
    memory[BIAS(2)] = RESET;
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
