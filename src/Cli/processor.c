/* Linked into a native program that needs AVX2. It runs before the runtime, whose own check aborts without a remedy. */
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor(101))) static void check_processor(void)
{
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma"))
    {
        fputs("This atrisk was built for processors with AVX2, which this one lacks.\n"
              "Build it on this machine, or for any processor with: dotnet publish src/Cli -p:PublishAot=false\n", stderr);
        _Exit(1);
    }
}
