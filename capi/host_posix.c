//go:build !windows

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "host.h"

static pid_t loader;

/* Not __thread: Go makes this library's thread-local storage static, and dlopen has little of that. */
static pthread_key_t last_error;

__attribute__((constructor)) static void initialize(void) {
    loader = getpid();
    pthread_key_create(&last_error, free);
}

char *host_error(void) { return pthread_getspecific(last_error); }

void host_set_error(char *text) { pthread_setspecific(last_error, text); }

int host_is_fork(void) { return getpid() != loader; }

/* Whether a limit allows one more arena of Go's heap, which is 64 MB, and its tables. A call that
 * needs more than that asks package memory. */
static int allows_arena(int resource, int protection) {
    const size_t size = 72 << 20;
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return 1;
    void *trial = mmap(NULL, size, protection, MAP_PRIVATE | MAP_ANON, -1, 0);
    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

int host_has_room(void) {
    return allows_arena(RLIMIT_AS, PROT_NONE) && allows_arena(RLIMIT_DATA, PROT_READ | PROT_WRITE);
}
