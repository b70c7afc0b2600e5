/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The error codes of Crystalfontz modules. Its includer supplies the errno values. */
#ifndef SMARTLCD_SHARED_CFA_ERRORS_H
#define SMARTLCD_SHARED_CFA_ERRORS_H

/* The two models' tables agree but for the details of 8 and 9, which these texts span. */
static const struct {
	int err;
	const char *text;
} cfa_errors[] = {
	[1] = { -EIO, "the module reports an unspecified error" },
	[2] = { -EOPNOTSUPP, "the module does not know this command" },
	[3] = { -EINVAL, "the module refused the command's length or options" },
	[4] = { -EIO, "the module could not write its flash memory" },
	[5] = { -EIO, "the module could not read its flash memory" },
	[6] = { -ENXIO, "there is no FBSCAB at this index" },
	[7] = { -EREMOTEIO, "the FBSCAB does not answer" },
	[8] = { -ENOMEDIUM, "the card is missing or faulty" },
	[9] = { -ENOMEDIUM, "the card is missing, unreadable or not formatted" },
	[10] = { -ENOENT, "no such file, or the name is invalid" },
	[11] = { -EIO, "the module could not access its storage" },
	[12] = { -EIO, "the module could not read the file" },
	[13] = { -EIO, "the module could not write the file" },
	[14] = { -ENOEXEC, "the file is not in a format that the module reads" },
	[15] = { -ETXTBSY, "a file is already open" },
	[16] = { -EIO, "the file operation failed" },
	[17] = { -EBADFD, "no file is open" },
	[18] = { -ESTRPIPE, "the image stream failed or is already running" },
	[19] = { -ERANGE, "the position is outside the screen" },
	[20] = { -EBADFD, "no video is loaded in this slot" },
	[21] = { -ETIME, "the image stream timed out" },
	[22] = { -EBUSY, "the pin is not set up for ATX control" },
	[23] = { -ENETDOWN, "the interface is not enabled" },
	[24] = { -EBUSY, "the interface is not available" },
	[25] = { -ENODATA, "the end of the file was reached" },
	[26] = { -ENOSPC, "no space is left" },
	[30] = { -ENOBUFS, "the module is out of memory" },
	[31] = { -EEXIST, "the object ID is already in use" },
	[32] = { -ESRCH, "no object has this ID" },
	[33] = { -ENOBUFS, "every object ID is in use" },
	[35] = { -EINVAL, "the object is of another type" },
	[37] = { -EEXIST, "the image is already loaded" },
	[38] = { -ESRCH, "no font is loaded in this slot" },
	[39] = { -EEXIST, "the font slot is already in use" },
};

#endif
