package worker

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

var noon = time.Date(2020, time.January, 1, 12, 0, 0, 0, time.UTC)

func tasksAt(arrived time.Time, keys ...string) []*task {
	var tasks []*task
	for _, key := range keys {
		tasks = append(tasks, &task{Task: &pb.Task{Key: []byte(key)}, arrived: arrived})
	}
	return tasks
}

func numberedKeys(count int) []string {
	keys := make([]string, count)
	for i := range keys {
		keys[i] = fmt.Sprint(i)
	}
	return keys
}

// queueWith returns a connected queue, in which tasks have been waiting since noon.
func queueWith(keys ...string) *taskQueue {
	q := newTaskQueue()
	q.connect()
	<-q.sendDue
	q.add(tasksAt(noon, keys...))
	return q
}

func succeedNext(t *testing.T, q *taskQueue, took time.Duration) {
	running, _ := q.next(t.Context())
	q.finish(running, running.resultOutcome(&pb.Result{WallNanos: int64(took)}))
}

func isSendDue(q *taskQueue) bool {
	select {
	case <-q.sendDue:
		return true
	default:
		return false
	}
}

// outcomesOf lists a request's outcomes in order, as KEY:KIND.
func outcomesOf(request *pb.WorkRequest) string {
	var words []string
	for _, outcome := range request.GetOutcomes() {
		kind := outcome.GetError()
		switch {
		case outcome.GetResult() != nil:
			kind = "result"
		case outcome.GetHandedBack():
			kind = "back"
		}
		words = append(words, fmt.Sprintf("%s:%s", outcome.GetKey(), kind))
	}
	return strings.Join(words, " ")
}

func keysOf(holdings *pb.Holdings) string {
	var keys []string
	for _, key := range holdings.GetKeys() {
		keys = append(keys, string(key))
	}
	slices.Sort(keys)
	return strings.Join(keys, " ")
}

func TestTasksRunOnceAndInOrder(t *testing.T) {
	q := queueWith("b", "a", "b", "c")
	for range 3 {
		succeedNext(t, q, 0)
	}

	heartbeat := q.takeHeartbeat()
	Equal(t, "outcomes", outcomesOf(heartbeat), "b:result a:result c:result")
	Equal(t, "received, with the repeat", heartbeat.Holdings.Received, 4)
}

func TestW1AResultIsSentAgainUntilItIsAcknowledged(t *testing.T) {
	q := queueWith("a", "b")
	succeedNext(t, q, 0)
	Equal(t, "sent", outcomesOf(q.takeOutcomes()), "a:result")
	Equal(t, "sent again in the same session", outcomesOf(q.takeOutcomes()), "")
	Equal(t, "unacknowledged", q.hasUnacknowledged(), true)

	q.disconnect()
	holdings := q.connect()
	Equal(t, "held", keysOf(holdings), "a b")
	Equal(t, "received in the new session", holdings.Received, 0)
	Equal(t, "sent in the new session", outcomesOf(q.takeOutcomes()), "a:result")

	q.drop([][]byte{[]byte("a")})
	Equal(t, "unacknowledged in the end", q.hasUnacknowledged(), false)
	Equal(t, "held in the end", keysOf(q.connect()), "b")
	Equal(t, "sent in the end", outcomesOf(q.takeOutcomes()), "")
}

func TestW1AFailureIsNotKept(t *testing.T) {
	q := queueWith("a")
	running, _ := q.next(t.Context())
	q.finish(running, running.errorOutcome(errors.New("broken")))

	Equal(t, "sent", outcomesOf(q.takeOutcomes()), "a:broken")
	Equal(t, "held", keysOf(q.connect()), "")
	Equal(t, "sent in a new session", outcomesOf(q.takeOutcomes()), "")
}

func TestW2TasksAreKeptAndRunWithoutACoordinator(t *testing.T) {
	q := queueWith("a", "b")
	running, ctx := q.next(t.Context())
	q.disconnect()
	q.handBackOlderThan(noon.Add(time.Hour))
	Check(t, ctx.Err())
	q.finish(running, running.resultOutcome(&pb.Result{}))

	Equal(t, "held", keysOf(q.connect()), "a b")
	succeedNext(t, q, 0)
	Equal(t, "sent", outcomesOf(q.takeOutcomes()), "a:result b:result")
}

func TestW3OnlyTasksThatHaveWaitedLongAreHandedBack(t *testing.T) {
	q := queueWith("running", "old", "cancelled")
	q.add(tasksAt(noon.Add(2*time.Second), "new"))
	q.next(t.Context())
	q.drop([][]byte{[]byte("cancelled")})

	q.handBackOlderThan(noon.Add(time.Second))
	Equal(t, "a send is due", isSendDue(q), true)
	heartbeat := q.takeHeartbeat()
	Equal(t, "sent", outcomesOf(heartbeat), "old:back")
	Equal(t, "held", keysOf(heartbeat.Holdings), "new running")

	following, _ := q.next(t.Context())
	Equal(t, "next to run", string(following.Key), "new")
}

func TestADroppedTaskIsStoppedAndCannotAnswerForItsSuccessor(t *testing.T) {
	q := queueWith("a")
	dropped, ctx := q.next(t.Context())
	q.drop([][]byte{[]byte("a"), []byte("unknown")})
	Fails(t, ctx.Err(), "canceled")

	q.add(tasksAt(noon, "a"))
	q.finish(dropped, dropped.errorOutcome(errors.New("late")))
	succeedNext(t, q, 0)
	Equal(t, "sent", outcomesOf(q.takeOutcomes()), "a:result")
}

func TestTinyResultsAreSentTogether(t *testing.T) {
	q := queueWith(numberedKeys(10)...)
	succeedNext(t, q, time.Microsecond)
	succeedNext(t, q, time.Microsecond)
	Equal(t, "due with 2 finished and 8 waiting", isSendDue(q), false)
	succeedNext(t, q, time.Microsecond)
	Equal(t, "due with 3 finished and 7 waiting", isSendDue(q), true)
	q.takeOutcomes()

	succeedNext(t, q, time.Microsecond)
	Equal(t, "due with 1 finished and 6 waiting", isSendDue(q), false)
	q.handBackOlderThan(noon)
	Equal(t, "due at the next check", isSendDue(q), true)
	q.takeOutcomes()

	succeedNext(t, q, 2*time.Millisecond)
	Equal(t, "due after a longer run", isSendDue(q), true)
}

func TestHoldingsWaitForTheLastOfManyOutcomes(t *testing.T) {
	q := queueWith(numberedKeys(1001)...)
	q.handBackOlderThan(noon.Add(time.Second))
	Equal(t, "a send is due", isSendDue(q), true)

	first := q.takeHeartbeat()
	Equal(t, "outcomes in the first request", len(first.Outcomes), 1000)
	Equal(t, "it has holdings", first.Holdings != nil, false)
	Equal(t, "another send is due", isSendDue(q), true)

	second := q.takeHeartbeat()
	Equal(t, "the second request", outcomesOf(second), "1000:back")
	Equal(t, "received", second.Holdings.GetReceived(), 1001)
}

func TestOnlyWorkThatDidNotFailEndsIdleness(t *testing.T) {
	q := queueWith()
	Equal(t, "at first", q.idleTime(5, 1), 6)

	q.add(tasksAt(noon, "a"))
	q.drop([][]byte{[]byte("a")})
	Equal(t, "after a task", q.idleTime(5, 1), 0)
	Equal(t, "asked again", q.idleTime(5, 1), 6)

	failing := tasksAt(noon, "b")
	q.add(failing)
	Equal(t, "while it holds one", q.idleTime(5, 1), 5)
	q.finish(failing[0], failing[0].errorOutcome(errIdle))
	Equal(t, "after a failure", q.idleTime(5, 1), 6)
}

func TestAWorkerHasASlotForEachCoreThatItMayUse(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // as a cgroup's quota sets it
	Equal(t, "slots", Must(newHello(Config{}))(t).Slots, 1)
}

func TestClosingReleasesAWaitingSlot(t *testing.T) {
	q := queueWith()
	go q.close()
	got, _ := q.next(t.Context())
	Equal(t, "task", got, nil)
}
