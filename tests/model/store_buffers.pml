// Memory in total store order: a thread's stores wait in its own queue, where only it can read
// them, and reach memory in order at any later time.
//
// The including model defines THREADS and CELLS. Threads count from 1.

#define QUEUE 3

typedef Queue {
  byte length;
  byte cell[QUEUE];
  byte value[QUEUE]
}

byte memory[CELLS];
Queue queues[THREADS + 1];

#define QUEUED(t, n, c) (queues[t].length > n && queues[t].cell[n] == (c))
#define LOAD(c)                                   \
  (QUEUED(self, 2, c) -> queues[self].value[2] :  \
   (QUEUED(self, 1, c) -> queues[self].value[1] : \
    (QUEUED(self, 0, c) -> queues[self].value[0] : memory[c])))

inline commit_oldest(t) {
  memory[queues[t].cell[0]] = queues[t].value[0];
  queues[t].cell[0] = queues[t].cell[1];
  queues[t].cell[1] = queues[t].cell[2];
  queues[t].cell[2] = 0;
  queues[t].value[0] = queues[t].value[1];
  queues[t].value[1] = queues[t].value[2];
  queues[t].value[2] = 0;
  queues[t].length--
}

#define HAS_ROOM (queues[self].length < QUEUE)

inline store(c, v) {
  d_step {
    HAS_ROOM;
    queues[self].cell[queues[self].length] = c;
    queues[self].value[queues[self].length] = v;
    queues[self].length++
  }
}

// The guard of a fence or of an atomic read-modify-write, which may then work on `memory` itself.
#define DRAINED(t) (queues[t].length == 0)

// What process_barrier() waits for: the thread passes a fence at some moment during the call.
#define FENCED(t) DRAINED(t)

proctype hardware() {
end:
  do
  :: d_step { !DRAINED(1); commit_oldest(1) }
  :: d_step { !DRAINED(2); commit_oldest(2) }
  :: d_step { !DRAINED(3); commit_oldest(3) }
  od
}
