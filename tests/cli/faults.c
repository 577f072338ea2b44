/* Preloaded into dcd, this makes the C library fail in the way that $FAULT names. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

extern void *__libc_calloc(size_t count, size_t size);

static int is(const char *fault) {
    const char *asked = getenv("FAULT");
    return asked && !strcmp(asked, fault);
}

static int fail(int error) {
    errno = error;
    return -1;
}

int fsync(int fd) {
    struct stat it;
    if (is("disk")) return fail(EIO);
    if (is("folder-sync") && !fstat(fd, &it) && S_ISDIR(it.st_mode)) return fail(EINVAL);
    return REAL(fsync)(fd);
}

/* As on NFS, only the first close of the file tells. */
int close(int fd) {
    static int told;
    struct stat it, out;
    int tells = is("close") && !told && !fstat(fd, &it) && !fstat(1, &out) &&
                it.st_ino == out.st_ino && it.st_size > 0;
    int result = REAL(close)(fd);
    told |= tells;
    return tells ? fail(EDQUOT) : result;
}

int symlink(const char *target, const char *path) {
    return is("links") ? fail(EPERM) : REAL(symlink)(target, path);
}

int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags) {
    return is("links") ? fail(EPERM) : REAL(linkat)(from_folder, from, to_folder, to, flags);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *data) {
    return is("threads") ? EAGAIN : REAL(pthread_create)(thread, how, run, data);
}

/* Refuses the plain Vec through which a folder's files are copied. */
void *calloc(size_t count, size_t size) {
    return count * size == 256 << 10 && is("vec") ? NULL : __libc_calloc(count, size);
}
