// Package worker runs a coordinator's tasks. A worker keeps nothing on disk:
// it needs only the coordinator's address and token.
//
// A session is one stream to the coordinator. It resolves the tasks that arrive
// against its blobCache, and adds them to the taskQueue. Slots take tasks from
// the queue and put outcomes back, which the session sends. The queue and the
// slots outlast any session.
//
// The tests cite these rules:
//
//	W1  A result is kept until it is acknowledged, and sent again after reconnecting.
//	W2  Tasks go on running while the coordinator is away.
//	W3  A task that has waited long for a slot is handed back, since another worker may be idle.
//	W4  A refusal is final; any other broken connection is tried again.
//	W5  Without a token, it runs no programs for another user's coordinator on this machine.
package worker
