// Package schedule decides which worker gets which task. It does no input or
// output and knows the time only from Tick, so every rule can be tested as a plain call.
//
// A task is pending, running, done or failed. It is running while a worker
// holds it or its result is being committed.
//
//	S1  A task is done only when Committed says so.
//	S2  The first valid result wins, from whichever worker; later ones are acknowledged and dropped.
//	S3  A lost worker's tasks become pending. That is no failed attempt.
//	S4  A task is given up after maxAttempts failed attempts, made on different workers if there are
//	    any, but not while they may all be the workers' fault and another is at hand.
//	S5  A task on which workers keep dying is isolated, and given up after maxDeaths. It goes to
//	    those that outlived the last death, since a newcomer may be the same bad machine again.
//	S6  A worker gets only tasks whose solver it has at the same revision, and release dates only if it knows them.
//	S7  Experiments share the workers' time equally.
//	S8  A worker is kept ahead of its slots only with short tasks, and never with the last ones.
//	S9  A wrong result counts against the worker, not the task; after maxRefusals the worker is barred.
//	S10 A worker that keeps failing tasks which others then solve is set aside for their algorithm.
//	S11 A worker gets no task that its time would not suffice for, and is dismissed rather than left idle.
package schedule
