"""The first stage of reading: from folders, archives and workbooks to lines or arrays."""
