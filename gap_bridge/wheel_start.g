# Read at the start of the wheel's GAP, which lists manuals that it does not have. Every search of
# the help would end in an error at the first of them.
Perform(Filtered(HELP_KNOWN_BOOKS[2], book -> IsString(book[3])
                                              and DirectoriesLibrary(book[3]) in [fail, []]),
        function(book) HELP_REMOVE_BOOK(book[1]); end);
