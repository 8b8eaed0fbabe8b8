/* Linked into the native program, and run before its runtime. .NET documents the collector's settings as hexadecimal with or
   without 0x, but the native runtime passes over one that has it, so a limit on the heap would silently be none. */
#include <string.h>
#include <strings.h>

extern char **environ;

__attribute__((constructor(102))) static void drop_hexadecimal_prefixes(void)
{
    static const char family[] = "DOTNET_GC";
    for (char **setting = environ; setting != NULL && *setting != NULL; setting++)
    {
        char *equals = strchr(*setting, '=');
        if (strncmp(*setting, family, sizeof family - 1) == 0 && equals != NULL && strncasecmp(equals + 1, "0x", 2) == 0)
        {
            memmove(equals + 1, equals + 3, strlen(equals + 3) + 1);
        }
    }
}
