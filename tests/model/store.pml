// src/handlers and the turns of src/emission: threads emit, connect, disconnect and sweep on two
// instances whose records are recycled, and dispose of the object of a connect_object handler.
//
// No lock is held while user code runs, so what a handler or a notifier calls is no different from
// another thread's call at that moment, and three threads also stand for calls nested three deep.
// There is one signal, with no detail, and no handler is blocked.

#include "common.pml"

// Thread a does `rounds_a` operations, each chosen from the set `may_a`, and likewise b and c. The
// first instance starts with `on_first` handlers and the second with `on_second`.
#define SETTINGS(X)                                                                \
  X(may_a) X(may_b) X(may_c) X(rounds_a) X(rounds_b) X(rounds_c)                   \
  X(instances) X(on_first) X(on_second) X(tied)                                    \
  X(miss_unconfirmed) X(odd_version_trusted) X(hit_unconfirmed) X(inserted_twice)  \
  X(trimmed_under_frame) X(never_bequeathed) X(not_passed_on) X(duties_forgotten)  \
  X(duty_not_cleared) X(cursor_left_behind) X(cursor_not_compacted)                \
  X(sweep_keeps_cursors) X(removal_unannounced) X(object_not_kept)                 \
  X(object_never_dropped)
SETTINGS(DECLARE)

#define EMIT 1
#define CONNECT 2
#define DISCONNECT 4
#define SWEEP 8
#define DISPOSE 16

DECLARE(no_call_is_lost)
DECLARE(only_connected_handlers_are_called)
DECLARE(called_in_order_and_once)
DECLARE(not_released_before_call_returns)
DECLARE(released_at_most_once)
DECLARE(released_at_least_once)
DECLARE(connected_handlers_are_found)
DECLARE(record_is_the_instances)
DECLARE(one_record_for_an_instance)
DECLARE(object_lives_through_call)
DECLARE(object_is_freed)

#define CREATING (operation == CONNECT)
#include "record_table.pml"

#define THREADS 3
#define HANDLERS 4  // Ids count from 1.
#define NOWHERE HANDLERS

// HandlerList
#define GONE 0
#define CONNECTED 1
#define DOOMED 2
typedef List {
  byte size;
  byte id[HANDLERS];
  byte state[HANDLERS]
}
List lists[RECORDS + 1];
byte last_id;

// Frame, one for each thread
typedef Frame {
  byte on;  // Frame::record
  byte cursor = NOWHERE;
  byte running;
  bool is_disturbed;
  byte handler_to_release;
  bool about_to_reference;
  bool reference_to_drop;
  byte owed  // Not in the engine: the handlers that this emission has yet to call.
}
Frame frames[THREADS];

// The object to which handler `tied` belongs
byte references = 1;
bool tie_is_listed;
bool was_disposed;

// The truth, which no thread can see: sets of handlers.
#define BIT(handler) (1 << (handler))
byte connected_to[3];
byte released;

hidden byte i, j, heir;

#define LIST lists[record]
#define FRAME frames[self]
#define IS(position, wanted) (LIST.state[position] == wanted)
#define COUNT(wanted) (IS(0, wanted) + IS(1, wanted) + IS(2, wanted) + IS(3, wanted))
#define IS_EMPTY (COUNT(GONE) == HANDLERS)
#define HAS_FRAME (frames[0].on == record || frames[1].on == record || frames[2].on == record)
#define LIES_AT(position) (LIST.id[position] == handler && !IS(position, GONE))
#define FIND_HANDLER \
  (LIES_AT(0) -> 0 : (LIES_AT(1) -> 1 : (LIES_AT(2) -> 2 : (LIES_AT(3) -> 3 : NOWHERE))))
// Handler::next, or from 0 HandlerList::first_of()
#define LINKED(from, position) (from <= position && IS(position, CONNECTED))
#define FIRST_FROM(from)                          \
  (LINKED(from, 0) -> 0 : (LINKED(from, 1) -> 1 : \
   (LINKED(from, 2) -> 2 : (LINKED(from, 3) -> 3 : NOWHERE))))

// HandlerList::append()
inline append() {
  last_id++;
  LIST.id[LIST.size] = last_id;
  LIST.state[LIST.size] = CONNECTED;
  LIST.size++;
  connected_to[instance] = connected_to[instance] | BIT(last_id)
}

inline note_disconnection(which) {
  connected_to[instance] = connected_to[instance] & ~BIT(which);
  for (j : 0 .. THREADS - 1) {
    frames[j].owed = frames[j].owed & ~BIT(which)
  }
}

inline disturb_frames() {
  for (j : 0 .. THREADS - 1) {
    frames[j].is_disturbed = frames[j].is_disturbed || frames[j].on == record
  }
}

// Record::bequeath(). Clears `handler` if a frame has taken it.
inline bequeath() {
  heir = THREADS;
  for (i : 0 .. THREADS - 1) {
    heir = (frames[i].on == record && frames[i].running == handler -> i : heir)
  }
  if
  :: heir < THREADS ->
    frames[heir].handler_to_release = handler;
    frames[heir].is_disturbed = true;
    handler = NONE
  :: else
  fi
}

// HandlerList::plan_compaction() and compact(), and the cursors' move between the two
inline compact() {
  j = 0;
  for (i : 0 .. HANDLERS - 1) {
    if
    :: !IS(i, GONE) ->
      for (heir : 0 .. THREADS - 1) {
        if
        :: frames[heir].on == record && frames[heir].cursor == i && !cursor_not_compacted ->
          frames[heir].cursor = j
        :: else
        fi
      }
      LIST.id[j] = LIST.id[i];
      LIST.state[j] = LIST.state[i];
      j++
    :: else
    fi
  }
  LIST.size = j;
  for (i : j .. HANDLERS - 1) {
    LIST.id[i] = NONE;
    LIST.state[i] = GONE
  }
}

// HandlerList::find() and Record::remove(). Leaves in `handler` what the caller has to release.
// Compacting every time moves the cursors more often than the engine does.
inline remove() {
  seen = FIND_HANDLER;
  if
  :: seen == NOWHERE ->
    REQUIRE(connected_handlers_are_found, !(connected_to[instance] & BIT(handler)));
    handler = NONE
  :: else ->
    note_disconnection(handler);
    if
    :: removal_unannounced
    :: else -> disturb_frames()
    fi;
    for (i : 0 .. THREADS - 1) {
      if
      :: frames[i].on == record && frames[i].cursor == seen ->
        frames[i].cursor = (cursor_left_behind -> NOWHERE : FIRST_FROM(seen + 1))
      :: else
      fi
    }
    LIST.state[seen] = GONE;
    compact();
    if
    :: never_bequeathed
    :: else -> bequeath()
    fi
  fi;
  seen = 0
}

// Handler::release(), with no lock held
inline release() {
  if
  :: handler != NONE ->
    REQUIRE(released_at_most_once, !(released & BIT(handler)));
    released = released | BIT(handler);
    tie_is_listed = tie_is_listed && handler != tied;
    handler = NONE
  :: else
  fi
}

// RecordTable::unlock_and_trim()
inline unlock_and_trim() {
  if
  :: IS_EMPTY && (!HAS_FRAME || trimmed_under_frame) -> give_up_record()
  :: else
  fi;
  d_step { UNLOCK(record); record = NONE }
}

// The last part of remove_with_object(), as if its wait had timed out at once
inline keep_object_for_frames() {
  for (i : 0 .. THREADS - 1) {
    if
    :: frames[i].on == record && frames[i].running == handler && frames[i].about_to_reference &&
       !object_not_kept ->
      references++;
      frames[i].reference_to_drop = true;
      frames[i].is_disturbed = true
    :: else
    fi
  }
}

// Record::doom_all(). remove_all() keeps the set in `doomed`.
inline doom_all() {
  disturb_frames();
  for (i : 0 .. THREADS - 1) {
    if
    :: frames[i].on == record && !sweep_keeps_cursors -> frames[i].cursor = NOWHERE
    :: else
    fi
  }
  for (i : 0 .. HANDLERS - 1) {
    if
    :: IS(i, CONNECTED) ->
      LIST.state[i] = DOOMED;
      doomed = doomed | BIT(LIST.id[i]);
      note_disconnection(LIST.id[i])
    :: else
    fi
  }
}

// HandlerTurn::call(), with the lock open
inline call() {
  if
  :: FRAME.running == tied ->
    d_step { REQUIRE(object_lives_through_call, references > 0); references++ }
    FRAME.about_to_reference = false
  :: else
  fi;
  d_step {
    REQUIRE(not_released_before_call_returns, !(released & BIT(FRAME.running)));
    references = references - (FRAME.running == tied)
  }
}

// do_duties(), from taking the lock after the call
inline do_duties() {
  d_step {
    !is_locked[record] && FRAME.is_disturbed;
    FRAME.running = NONE;
    FRAME.is_disturbed = false;
    handler = (duties_forgotten -> NONE : FRAME.handler_to_release);
    FRAME.handler_to_release = (duty_not_cleared -> handler : NONE);
    seen = FRAME.reference_to_drop && !object_never_dropped;
    FRAME.reference_to_drop = false;
    if
    :: handler != NONE && !not_passed_on -> bequeath()
    :: else
    fi;
    is_locked[record] = handler == NONE && !seen
  }
  if
  :: handler != NONE || seen ->
    d_step { release(); references = references - seen; seen = 0 }
    LOCK(record)
  :: else
  fi
}

// PlainTurn::finish(). The emission keeps its own copy of the cursor unless it was disturbed.
inline finish() {
  if
  :: d_step {
      !is_locked[record] && !FRAME.is_disturbed;
      is_locked[record] = true;
      FRAME.running = NONE
    }
  :: do_duties(); position = FRAME.cursor
  fi
}

// run_full() and Stages::run_handlers(). A single emission is one that takes one turn.
inline emit() {
  d_step {
    FRAME.on = record;
    FRAME.cursor = FIRST_FROM(0);
    position = FRAME.cursor;
    newest = (LIST.size > 0 -> LIST.id[LIST.size - 1] : NONE)
  }
  do
  :: d_step {
      position != NOWHERE && LIST.id[position] <= newest;
      FRAME.running = LIST.id[position];
      REQUIRE(only_connected_handlers_are_called, connected_to[instance] & BIT(FRAME.running));
      REQUIRE(called_in_order_and_once, FRAME.running > last_called);
      last_called = FRAME.running;
      FRAME.owed = FRAME.owed & ~BIT(FRAME.running);
      FRAME.cursor = FIRST_FROM(position + 1);
      position = FRAME.cursor;
      FRAME.about_to_reference = FRAME.running == tied;
      UNLOCK(record)
    }
    call();
    finish()
  :: atomic {
      position == NOWHERE || LIST.id[position] > newest;
      REQUIRE(record_is_the_instances, instance_of[record] == instance);
      FRAME.on = NONE;
      FRAME.cursor = NOWHERE;
      position = 0;
      newest = NONE;
      last_called = NONE;
      break
    }
  od
}

#define MAY(wanted) (may & wanted) && rounds_left > 0 && doomed == 0
#define LOWEST(set) (set & 2 -> 1 : (set & 4 -> 2 : (set & 8 -> 3 : 4)))

inline choose_instance() {
  if
  :: instance = 1
  :: instances > 1 -> instance = 2
  fi
}

inline choose_operation() {
  if
  :: MAY(EMIT) -> operation = EMIT; choose_instance(); FRAME.owed = connected_to[instance]
  :: MAY(CONNECT) -> operation = CONNECT; choose_instance()
  :: MAY(SWEEP) -> operation = SWEEP; choose_instance()
  :: MAY(DISCONNECT) ->
    operation = DISCONNECT;
    if
    :: handler = 1
    :: last_id > 1 -> handler = 2
    :: last_id > 2 -> handler = 3
    :: last_id > 3 -> handler = 4
    fi;
    instance = (connected_to[2] & BIT(handler) -> 2 : 1)
  :: MAY(DISPOSE) ->  // on_object_disposed() and take_any(), once
    operation = DISPOSE;
    was_disposed = true;
    handler = (tie_is_listed -> tied : NONE);
    tie_is_listed = false;
    instance = 1
  fi;
  rounds_left--
}

proctype thread(byte self; byte may; byte rounds_left) {
  byte operation, instance, record, handler, seen, position, newest, last_called, doomed;
  do
  :: if
     :: atomic { choose_operation() }
     :: d_step {  // The sweep goes on, with remove_handler().
         doomed != 0;
         handler = LOWEST(doomed);
         doomed = doomed & ~BIT(handler);
         operation = DISCONNECT
       }
     :: doomed == 0 && rounds_left == 0 -> break
     fi;

     lock_record();
     if
     :: d_step {
         record == NONE;
         REQUIRE(connected_handlers_are_found, !(connected_to[instance] & BIT(handler)));
         handler = NONE
       }
     :: record != NONE ->
       if
       :: operation == EMIT -> emit()
       :: d_step {
           operation == CONNECT;
           REQUIRE(record_is_the_instances, instance_of[record] == instance);
           REQUIRE(one_record_for_an_instance, instance_of[1] != instance_of[2]);
           if
           :: last_id < HANDLERS -> append()
           :: else
           fi
         }
       :: d_step { operation == DISCONNECT; remove() }
       :: d_step { operation == SWEEP; doom_all(); skip }
       :: d_step {
           operation == DISPOSE && handler != NONE;
           keep_object_for_frames();
           remove()
         }
       :: operation == DISPOSE && handler == NONE
       fi;
       unlock_and_trim()
     fi;

     d_step {
       release();  // Departure::finish()
       REQUIRE(no_call_is_lost, FRAME.owed == 0);
       references = references - (operation == DISPOSE);
       instance = (doomed != 0 -> instance : NONE);
       operation = NONE
     }
  od
}

inline start_with(count) {
  if
  :: count > 0 ->
    record = unused;
    unused = next_of[record];
    instance_of[record] = instance;
    next_of[record] = bucket;
    bucket = record;
    for (i : 1 .. count) {
      append()
    }
  :: else
  fi
}

init {
  byte instance, record;
  atomic {
    SETTINGS(READ_SETTING)
    d_step {
      unused = 1;
      next_of[1] = 2;
      instance = 1;
      start_with(on_first);
      instance = 2;
      start_with(on_second);
      tie_is_listed = tied != NONE
    }
    run thread(0, may_a, rounds_a);
    run thread(1, may_b, rounds_b);
    run thread(2, may_c, rounds_c)
  }
  _nr_pr == 1;
  REQUIRE(released_at_least_once,
          (released | connected_to[1] | connected_to[2]) == BIT(last_id + 1) - 2);
  REQUIRE(object_is_freed, references == !was_disposed)
}
